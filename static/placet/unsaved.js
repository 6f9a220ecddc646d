// Asks before a page is left with something typed that the server does not hold.
{
  const WRITING = "main form[method=post]";
  for (const form of document.querySelectorAll(`${WRITING}:has([aria-invalid=true], .errorlist li, .notice.bad)`)) {
    form.toggleAttribute("data-unsaved", true);
  }
  document.addEventListener("input", ({ target }) => {
    if (target.form?.matches(WRITING)) target.form.toggleAttribute("data-unsaved", true);
  });
  document.addEventListener("submit", (event) => {
    if (!event.defaultPrevented) event.target.removeAttribute("data-unsaved");
  });
  addEventListener("beforeunload", (event) => {
    if (document.querySelector("form[data-unsaved]:not(dialog:not([open]) *)")) event.preventDefault();
  });
}
