// Runs in the notebook, and carries the selection between the kernel and a view's frames.

/** Connect the widget's model to its frames, and return the function that disconnects it. */
function initialize({ model }) {
  const pages = () =>
    [...document.querySelectorAll(`iframe[data-ordplot="${model.get("token")}"]`)].map(
      (frame) => frame.contentWindow,
    );
  const tell = (page) => page?.postMessage({ ordplot: "select", rows: model.get("rows") }, "*");
  // The page whose selection is being saved, which need not be told of it.
  let brushed = null;
  const tellOthers = () => {
    for (const page of pages()) if (page !== brushed) tell(page);
  };
  const hear = ({ source, data }) => {
    if (!data?.ordplot || !pages().includes(source)) return;
    if (data.ordplot === "ready") return tell(source);
    brushed = source;
    model.set("rows", data.rows);
    model.save_changes();
    brushed = null;
  };
  addEventListener("message", hear);
  model.on("change:rows", tellOthers);
  tellOthers();
  return () => removeEventListener("message", hear);
}

export default { initialize, render() {} };
