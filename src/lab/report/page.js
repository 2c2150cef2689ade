for (const wipe of document.querySelectorAll(".wipe")) {
  const stack = wipe.querySelector(".stack");
  const slider = wipe.querySelector("input");
  const place = () => stack.style.setProperty("--split", `${slider.value}%`);
  const follow = (event) => {
    if (event.buttons !== 1) return;
    const box = stack.getBoundingClientRect();
    slider.value = (100 * (event.clientX - box.left)) / box.width;
    place();
  };
  slider.addEventListener("input", place);
  stack.addEventListener("pointerdown", follow);
  stack.addEventListener("pointermove", follow);
  place();
  for (const choice of wipe.querySelectorAll("select")) {
    const show = () => stack.querySelector(`.${choice.name} use`).setAttribute("href", `#${choice.value}`);
    choice.addEventListener("change", show);
    show();
  }
}
