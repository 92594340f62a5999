"""Bring the generated help up to date: python -m tools.help."""

from tools.help.sharing import up_to_date

if __name__ == "__main__":
    for path, text in up_to_date().items():
        if text != path.read_text(encoding="utf-8"):
            path.write_text(text, encoding="utf-8")
