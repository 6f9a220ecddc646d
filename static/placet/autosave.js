// Says how the saving of a form is going (templates/ui/autosave.html).
{
  const bar = document.querySelector(".autosave");
  const form = bar.closest("form");
  const state = bar.querySelector("[role=status]");
  let edits = 0;
  let sent = 0;
  let insisting = false;

  const show = (text, tone) => {
    state.replaceChildren(Object.assign(document.createElement("span"), { textContent: text, className: tone }));
  };
  const isOwnReply = (xhr) => xhr.responseText.includes('id="autosave-state"');
  // Any other page that comes back is a refusal, and says why below its heading.
  const failure = (xhr) => {
    if (xhr.responseURL && new URL(xhr.responseURL).pathname !== location.pathname) return bar.dataset.signedOut;
    const reason = new DOMParser().parseFromString(xhr.responseText, "text/html").querySelector("main .heading p");
    return reason ? `${bar.dataset.notSaved} ${reason.textContent.trim()}` : bar.dataset.failed;
  };

  if (!state.children.length) show(bar.dataset.idle, "quiet");
  form.addEventListener("input", () => {
    edits += 1;
    show(bar.dataset.saving, "quiet");
  });
  bar.addEventListener("htmx:configRequest", ({ detail }) => {
    sent = edits;
    // Signing in again changes the token, which this page cannot know otherwise.
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/);
    if (token) detail.parameters.csrfmiddlewaretoken = token[1];
    delete detail.parameters.insist;
    if (insisting) detail.parameters.insist = "";
    insisting = false;
  });
  bar.addEventListener("htmx:beforeSwap", ({ detail }) => (detail.shouldSwap = isOwnReply(detail.xhr)));
  bar.addEventListener("htmx:afterRequest", ({ detail }) => {
    if (!isOwnReply(detail.xhr)) show(failure(detail.xhr), "bad");
    else if (sent < edits) show(bar.dataset.saving, "quiet");
    form.toggleAttribute("data-unsaved", sent < edits || !!state.querySelector(".bad"));
  });
  form.addEventListener("submit", (event) => {
    if (event.submitter?.parentElement !== bar) return;
    event.preventDefault();
    insisting = true;
    show(bar.dataset.saving, "quiet");
    htmx.trigger(bar, "retry");
  });
}
