// The mouse, fingers and arrow keys on a board.

// The move that a key stands for, unless a control has a use for that key.
function tiltOf(event) {
  const isTaken = event.target.matches?.("select, textarea, input:not([type=checkbox])");
  if (isTaken || event.altKey || event.ctrlKey || event.metaKey) return undefined;
  return { ArrowUp: "u", ArrowDown: "d", ArrowLeft: "l", ArrowRight: "r" }[event.key];
}

// The wheel and a pinch zoom, and dragging pans. If `begin` returns a stroke, {move, end, cancel}, the drag is that
// stroke's. `tap` is told of a click that did not pan.
function followPointers(view, { begin = () => null, tap = () => {} } = {}) {
  const { canvas } = view, pointers = new Map();
  let stroke = null, tapped = null;
  const placeOf = (event) => [event.offsetX, event.offsetY];
  const middleAndSpread = () => {
    const [a, b = a] = [...pointers.values()];
    return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, Math.hypot(a[0] - b[0], a[1] - b[1]) || 1];
  };
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, placeOf(event));
    stroke?.cancel();
    stroke = pointers.size === 1 ? begin(view.cellAt(...placeOf(event)), event) : null;
    tapped = pointers.size === 1 && !stroke ? placeOf(event) : null;
  });
  canvas.addEventListener("pointermove", (event) => {
    const place = placeOf(event);
    if (!pointers.has(event.pointerId) || (tapped && Math.hypot(place[0] - tapped[0], place[1] - tapped[1]) <= 4)) return;
    const [x, y, spread] = middleAndSpread();
    pointers.set(event.pointerId, place);
    tapped = null;
    if (stroke) return stroke.move(view.cellAt(...place));
    const [nextX, nextY, nextSpread] = middleAndSpread();
    view.zoom(nextSpread / spread, x, y, nextX - x, nextY - y);
  });
  for (const type of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(type, (event) => {
      pointers.delete(event.pointerId);
      if (type === "pointercancel") stroke?.cancel();
      else if (stroke) stroke.end();
      else if (tapped) tap(view.cellAt(...tapped));
      stroke = tapped = null;
    });
  }
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    view.zoom(event.deltaY < 0 ? 1.25 : 0.8, ...placeOf(event));
  }, { passive: false });
}
