// The simulator. A piece is {cells: [[x, y], ...], label, colour}, and is never changed in place. One with glues has
// faces: [[cell number, dx, dy, glue], ...], and pieces that have bonded have the same `body`.

const STEPS = { u: [0, 1], d: [0, -1], l: [-1, 0], r: [1, 0] };

function cellsOf(piece) {
  if (piece.cells) return piece.cells;
  const cells = [];
  for (let dx = 0; dx < (piece.w ?? 1); dx++) {
    for (let dy = 0; dy < (piece.h ?? 1); dy++) cells.push([piece.x + dx, piece.y + dy]);
  }
  return cells;
}

// The index of the first value that is not below `value`.
function lowerBound(sorted, value) {
  let low = 0, high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1; else high = middle;
  }
  return low;
}

class Board {
  constructor(workspace, hasExit) {
    this.hasExit = hasExit;
    const grid = workspace.grid;
    this.size = grid ? [grid[0].length, grid.length] : workspace.size;
    // lanes[axis] maps a lane to its obstacles' positions along that axis, in rising order.
    this.lanes = [new Map(), new Map()];
    for (const [x, y] of workspace.obstacles ?? []) this.toggle(x, y);
    for (let y = 0; grid && y < grid.length; y++) {
      [...grid[grid.length - 1 - y]].forEach((mark, x) => mark === "#" && this.toggle(x, y));
    }
    const byColumn = (ports) => new Map(Object.entries(ports ?? {}).map(([name, x]) => [x, name]));
    this.ports = { u: byColumn(workspace.inputs), d: byColumn(workspace.outputs) };
  }

  toggle(x, y) {
    for (const [lanes, lane, at] of [[this.lanes[0], y, x], [this.lanes[1], x, y]]) {
      if (!lanes.has(lane)) lanes.set(lane, []);
      const list = lanes.get(lane), index = lowerBound(list, at);
      if (list[index] === at) list.splice(index, 1); else list.splice(index, 0, at);
    }
  }

  holds(x, y) {
    return x >= 0 && y >= 0 && x < this.size[0] && y < this.size[1];
  }

  isObstacle(x, y) {
    const list = this.lanes[0].get(y) ?? [];
    return list[lowerBound(list, x)] === x;
  }

  obstacles() {
    return [...this.lanes[0]].flatMap(([y, xs]) => xs.map((x) => [x, y]));
  }

  // For each piece, how far it slides, and the port that it leaves by if it does.
  slides(pieces, move) {
    const axis = STEPS[move][0] ? 0 : 1, sign = STEPS[move][axis];
    const slides = pieces.map(() => ({ distance: Infinity, port: undefined }));
    const cells = pieces.flatMap((piece, index) => piece.cells.map((c) => ({ index, at: c[axis], lane: c[1 - axis] })));
    cells.sort((a, b) => a.lane - b.lane || sign * (b.at - a.at));
    const links = [];
    let ahead = null;
    for (const cell of cells) {
      const list = this.lanes[axis].get(cell.lane) ?? [];
      const wall = list[lowerBound(list, cell.at) - (sign < 0 ? 1 : 0)];
      const room = Math.abs((wall ?? (sign < 0 ? -1 : this.size[axis])) - cell.at) - 1;
      const slide = slides[cell.index];
      slide.distance = Math.min(slide.distance, room);
      const follows = ahead?.lane === cell.lane && slides[ahead.index].port === undefined;
      if (follows) links.push([slide, slides[ahead.index], Math.abs(ahead.at - cell.at) - 1]);
      else if (wall === undefined && pieces[cell.index].cells.length === 1) slide.port = this.ports[move]?.get(cell.lane);
      ahead = cell;
    }
    for (let changed = true; changed;) {
      changed = false;
      for (const [slide, leader, gap] of links) {
        if (leader.distance + gap < slide.distance) [slide.distance, changed] = [leader.distance + gap, true];
      }
    }
    return slides;
  }
}

function shifted(piece, move, distance) {
  const [dx, dy] = STEPS[move];
  return { ...piece, cells: piece.cells.map(([x, y]) => [x + dx * distance, y + dy * distance]) };
}
