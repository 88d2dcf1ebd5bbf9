// A button that uploads one file. Jupyter drops its connection at a message of 10 MB, without a
// word, so a larger file is reported by name and size and not sent.

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-widgets jupyter-button widget-button",
    textContent: "Open",
    title: "Upload a network file",
    onclick: () => input.click(),
  });
  input.onchange = async () => {
    const [file] = input.files;
    if (!file) return;
    const content = file.size <= model.get("limit") ? [await file.arrayBuffer()] : [];
    model.send({ name: file.name, size: file.size }, undefined, content);
    input.value = ""; // so that the same file can be chosen again
  };
  el.append(button, input);
}

export default { render };
