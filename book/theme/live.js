// Loads the scripts in live/, on a page that has a use for them. A browser runs them only from a server.
"use strict";

{
  const live = document.querySelectorAll("figure[data-controls], #own-data");
  const isWanted = live.length > 0 || document.querySelector("figure[data-readings]") !== null;
  if (location.protocol === "file:") {
    for (const element of live) {
      const notice = document.createElement("p");
      notice.className = "needs live-notice";
      notice.textContent =
        "This runs in your browser when the book comes from a server, and not from a file. " +
        "Start one with: cargo xtask book --serve";
      element.before(notice);
    }
  } else if (isWanted && !location.pathname.endsWith("/print.html")) {
    import(new URL("live/main.js", location.href).href);
  }
}
