// Added to a report by the test: uses the page as a reader would, and writes down what happened.
addEventListener("load", async () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const stack = document.querySelector(".stack");
  stack.scrollIntoView();
  const box = stack.getBoundingClientRect();
  const shownAt = (share) =>
    document.elementFromPoint(box.left + share * box.width, box.top + 20).closest("svg").firstChild.getAttribute("href");
  const set = (element, value, event) => {
    element.value = value;
    element.dispatchEvent(new Event(event));
  };
  const wipe = [shownAt(0.4), shownAt(0.6)];
  set(document.querySelector(".wipe input"), 20, "input");
  wipe.push(shownAt(0.4));
  set(document.querySelector("select[name=right]"), "reference-0", "change");
  wipe.push(shownAt(0.4));

  const widths = [];
  for (const element of all("image")) {
    const image = Object.assign(new Image(), { src: element.getAttribute("href") });
    await new Promise((done) => (image.onload = image.onerror = done));
    widths.push(image.naturalWidth);
  }
  const found = {
    wipe,
    widths,
    dangling: all("use").filter((use) => !document.querySelector(use.getAttribute("href"))).length,
    crops: all(".crops svg").length,
    errorMaps: all(".errors").length,
    curves: all("polyline").map((line) => line.points.length),
    markup: all("marquee").length,
    text: document.body.innerText,
  };
  document.body.replaceChildren(`FOUND ${encodeURIComponent(JSON.stringify(found))} END`);
});
