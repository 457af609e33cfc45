// Runs once for each screen of a lesson. On a phone, Next is far down the page.
document.querySelector("[data-testid=stMain]").scrollTo(0, 0);

// Presenters' clickers send Page Up and Page Down. Streamlit's own shortcuts are deaf while a slider has the focus.
window.turnLessonPage ??= (event) => {
  const buttons = {
    PageUp: ".st-key-lesson-back button",
    PageDown: ".st-key-lesson-next button, .st-key-lesson-onward button",
  }[event.key];
  const button = buttons && document.querySelector(buttons);
  if (!button || event.ctrlKey || event.metaKey || event.altKey || event.shiftKey) return;
  event.preventDefault();
  event.stopPropagation();
  button.click();
};
window.addEventListener("keydown", window.turnLessonPage, true);
