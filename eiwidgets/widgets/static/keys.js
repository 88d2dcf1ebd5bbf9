// JupyterLab takes a key that is pressed on a button, a menu or a slider for a command: D twice
// deletes the cell. So keys stop at the widget, but for those that run, save and leave.

/** Keep the keyboard in `panel` from the moment that it is clicked, until `signal` aborts. */
export function keepKeys(panel, signal) {
  panel.tabIndex = -1; // so that a click on a chart, or between controls, counts as well

  function leave() {
    const cell = panel.closest(".jp-Cell");
    if (cell) cell.focus({ preventScroll: true });
    else document.activeElement.blur();
  }

  function onKey(event) {
    const command = event.ctrlKey || event.metaKey;
    const runs = event.key === "Enter" && (command || event.shiftKey || event.altKey);
    const saves = command && event.key.toLowerCase() === "s";
    if (runs || event.key === "Escape") leave();
    else if (!saves) event.stopPropagation();
  }

  panel.addEventListener("keydown", onKey, { signal });
}
