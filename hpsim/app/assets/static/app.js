// Joins the page to Shiny. A control says in a data attribute which action it sends; see actions.py.
"use strict";

(() => {
  const byId = (id) => document.getElementById(id);
  const results = Object.assign(document.createElement("div"), { id: "blocks" });
  let tab = sessionStorage.getItem("hpsim-tab") ?? "";
  let sent = 0;
  let posted = 0;
  let answered = 0;
  let gesture = Date.now();
  const outbox = [];
  let transfers = 0;
  let isServerBusy = true;
  let beforeSearch = null;

  function send(action) {
    if (action.gesture && outbox.at(-1)?.gesture === action.gesture) outbox.pop();
    outbox.push({ ...action, number: ++sent });
    // Shiny keeps only the last value of an input in one turn of the page, so actions go in lists.
    queueMicrotask(post);
    showBusy();
  }

  // A slider's newest value waits here until the one before it is answered, so no queue can build up anywhere.
  function post() {
    if (!outbox.length || (answered < posted && outbox.every((action) => action.gesture))) return;
    posted = outbox.at(-1).number;
    Shiny.setInputValue("actions", outbox.splice(0), { priority: "event" });
  }

  function showBusy() {
    document.body.dataset.busy = isServerBusy || answered < sent || transfers > 0;
  }

  const isWaiting = (control) => control.isTyped || (control.closest(".field")?.changedIn ?? 0) > answered;

  function showPage(state) {
    ({ tab, answered, busy: isServerBusy } = state);
    post();
    sessionStorage.setItem("hpsim-tab", tab);
    byId("fault").hidden = true;
    document.documentElement.lang = state.language;
    charts.speak(state.language, state.chart_locale);
    const sheet = document.querySelector("main")?.id;
    const focused = document.activeElement;
    const wasSearching = Boolean(byId("search"));
    patch(byId("page"), state.html, isWaiting);
    if (results.parentNode !== byId("slot")) byId("slot")?.append(results);
    const isNewSheet = sheet !== document.querySelector("main")?.id;
    if (isNewSheet) scrollTo(0, 0);
    if (byId("search") && !wasSearching) {
      beforeSearch = focused;
      byId("stop").focus();
    } else if (!focused.isConnected || isNewSheet) {
      const next = wasSearching && beforeSearch?.isConnected ? beforeSearch : document.querySelector("[data-focus]");
      next?.focus({ preventScroll: true });
    }
    const name = document.querySelector("header h1");
    document.title = name ? `${name.textContent} – hpsim` : "hpsim";
    showBusy();
  }

  function showDocument(state) {
    patch(results, state.document, isWaiting);
    results.classList.toggle("halves", !results.querySelector("table"));
    charts.update(results);
  }

  class Patched extends Shiny.OutputBinding {
    find = (scope) => $(scope).find(".patched");
    renderValue = (element, state) => state && (element.id === "page" ? showPage : showDocument)(state);
    renderError = (element, error) => {
      console.error(error.message);
      byId("fault").textContent = `hpsim cannot show this: ${error.message} Press Ctrl+Z to go back.`;
      byId("fault").hidden = false;
    };
    showProgress = () => {};
  }
  Shiny.outputBindings.register(new Patched(), "hpsim.patched");
  $(document).on("shiny:connected", () => Shiny.setInputValue("tab", tab));
  $(document).on("shiny:disconnected", () => byId("offline")?.removeAttribute("hidden"));

  function sendChange(control) {
    const action = JSON.parse(control.dataset.change);
    const isSlider = control.type === "range";
    send({ ...action, value: control.value, ...(isSlider && { gesture: `${gesture} ${control.id}` }) });
    const field = control.closest(".field");
    control.isTyped = false;
    field.changedIn = sent;
    if (isSlider) Object.assign(field.querySelector(".entry input"), { value: control.value, isTyped: false });
  }

  async function transfer(place, work) {
    transfers += 1;
    showBusy();
    try {
      await work();
    } catch (error) {
      send({ do: "complain", place, message: error.message });
    }
    transfers -= 1;
    showBusy();
  }

  async function fetched(address, options) {
    const response = await fetch(address, options);
    if (!response.ok) throw new Error(await response.text());
    return response;
  }

  function upload(input, files) {
    const { largest, tooLarge } = byId("page").dataset;
    transfer(input.dataset.place, async () => {
      if (files.some((file) => file.size > largest)) throw new Error(tooLarge);
      for (const file of files) {
        await fetched(`upload/${tab}?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
      }
      if (files.length) send({ ...JSON.parse(input.dataset.upload), names: files.map((file) => file.name) });
    });
    input.value = "";
  }

  function download(what) {
    transfer("page", async () => {
      while (answered < sent) await new Promise((resume) => setTimeout(resume, 50));
      const response = await fetched(`download/${tab}?what=${what}`);
      const href = URL.createObjectURL(await response.blob());
      const name = decodeURIComponent(response.headers.get("X-Name"));
      Object.assign(document.createElement("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    });
  }

  function closeMenu() {
    const menu = byId("downloads");
    if (menu?.contains(document.activeElement)) menu.querySelector("summary").focus();
    if (menu) menu.open = false;
  }

  addEventListener("click", ({ target }) => {
    const control = target.closest("[data-click], [data-download]");
    if (control?.dataset.click) send(JSON.parse(control.dataset.click));
    else if (control) download(control.dataset.download);
    if (control || (target.isConnected && !target.closest("#downloads"))) closeMenu();
  });
  addEventListener("input", ({ target }) => {
    if (target.type === "range") sendChange(target);
    else if (target.dataset.change) target.isTyped = true;
  });
  addEventListener("change", ({ target }) => {
    if (target.dataset.upload) upload(target, [...target.files]);
    else if (target.dataset.change && target.type !== "range") sendChange(target);
  });
  // A row or a column from a spreadsheet fills the months from this one on. A field would join its lines.
  addEventListener("paste", (event) => {
    const [{ target }, value] = [event, event.clipboardData.getData("text")];
    if (!target.dataset?.month || !/[\s;]/.test(value.trim())) return;
    event.preventDefault();
    target.isTyped = false;
    send({ ...JSON.parse(target.dataset.change), value });
  });
  addEventListener("focusout", ({ target }) => (target.isTyped = false));
  addEventListener("submit", (event) => {
    event.preventDefault();
    const form = event.target;
    send({ ...JSON.parse(form.dataset.submit), value: form.elements.value.value });
    if (form.hasAttribute("data-clear")) form.elements.value.value = "";
  });
  for (const start of ["pointerdown", "focusin"]) addEventListener(start, () => (gesture += 1));
  addEventListener("keydown", (event) => {
    const { target, key } = event;
    const isText = target.matches("textarea") || target.isTyped || target.matches("input[data-own]");
    if (key === "Escape") closeMenu();
    if (target.dataset.month && ["Enter", "ArrowDown", "ArrowUp"].includes(key)) {
      const cells = [...document.querySelectorAll(`[data-month=${target.dataset.month}]`)];
      event.preventDefault();
      const next = cells[cells.indexOf(target) + (key === "ArrowUp" ? -1 : 1)] ?? (key === "Enter" ? byId("next") : target);
      next.focus();
      next.select?.();
    } else if (target.matches("g[role=button]") && (key === "Enter" || key === " ")) {
      event.preventDefault();
      send(JSON.parse(target.dataset.click));
    } else if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(key) && !isText && !byId("search")) {
      event.preventDefault();
      send({ do: /y/i.test(key) || event.shiftKey ? "redo" : "undo" });
    }
  });
  // A file that is dropped beside its place must not take the browser away from the page.
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    const input = (event.target.closest(".drop") ?? byId("gallery"))?.querySelector("input[type=file]");
    if (input) upload(input, [...event.dataTransfer.files]);
    else send({ do: "miss_the_box" });
  });
})();
