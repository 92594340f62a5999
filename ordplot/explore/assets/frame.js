// The `onload` of a view's frame. It tells the page the notebook's theme, and needs no kernel.
// This text becomes an attribute of the frame, so `this` is the frame.

const watcher = new MutationObserver(() => tell());
const tell = () => {
  if (!this.isConnected) return watcher.disconnect();
  // JupyterLab, VS Code and other hosts each name their theme in an attribute of the body.
  const { jpThemeLight, vscodeThemeKind, theme } = document.body.dataset;
  const jupyter = { true: "light", false: "dark" }[jpThemeLight];
  const name = (jupyter ?? vscodeThemeKind ?? theme)?.match(/light|dark/)?.[0];
  this.contentWindow.postMessage({ ordplot: "theme", dark: name ? name === "dark" : null }, "*");
};
watcher.observe(document.body, { attributes: true });
tell();
