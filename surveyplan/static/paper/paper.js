document.querySelector("[data-print]")?.addEventListener("click", () => window.print());

document.querySelector("#sheet")?.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.currentTarget.requestSubmit();
});

// A time to come back is by the clerk's clock, which the server does not know.
const offset = document.querySelector("[name=offset]");
if (offset) offset.value = -new Date().getTimezoneOffset();
