// The browser's number field would read 2,5 as 25, and Streamlit 2.5 as 2. Such an entry is refused.
window.faclocWholeNumbers ??= (() => {
  const before = new WeakMap(); // a field's value as its entry began
  const setValue = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;
  const on = (type, handle) =>
    document.addEventListener(type, (e) => e.target.type === "number" && handle(e.target, e), true);
  const startOver = (field) => field.setCustomValidity("");

  function finish(field) {
    if (field.validity.customError && before.has(field)) {
      setValue.call(field, before.get(field)); // React overrides `value`, and would miss it
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
    before.delete(field);
  }

  on("beforeinput", (field, event) => {
    if (!before.has(field) || event.inputType.startsWith("delete")) startOver(field);
    if (!before.has(field)) before.set(field, field.value);
    if (/[^\d-]/.test(event.data?.trim() ?? "")) {
      event.preventDefault();
      field.setCustomValidity(window.faclocWords.wholeNumber);
      field.reportValidity();
    }
  });
  on("keydown", (field, event) => {
    if (["Enter", "ArrowUp", "ArrowDown"].includes(event.key)) finish(field);
  });
  on("select", startOver);
  on("focusout", (field) => (finish(field), startOver(field)));
  return true;
})();
