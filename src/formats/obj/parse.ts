// The statements of an OBJ file, as flat lists.

import { Growing, GrowingDoubles } from '../../core/arrays.ts';
import { checkSize, KIND } from '../../geometry/geometry.ts';
import type { Omissions } from '../common/omissions.ts';
import { asBytesOfText, Scanner } from '../common/scanner.ts';

const SLASH = 47;

/** What holds for a run of polygons, from `first` on. */
export interface Run {
  readonly first: number;
  readonly object: string;
  readonly group: string;
  readonly material: string;
  readonly smoothing: number;
}

export class ObjFile {
  readonly positions = new GrowingDoubles();
  /** RGB, up to the last point that has any. A point that has none has NaN. */
  readonly colors = new Growing(Float32Array);
  readonly uvs = new Growing(Float32Array);
  readonly normals = new Growing(Float32Array);
  /** By corner. The last two have −1 where there is none, and may end early. */
  readonly corners = new Growing(Uint32Array);
  readonly cornerUvs = new Growing(Int32Array);
  readonly cornerNormals = new Growing(Int32Array);
  readonly starts = new Growing(Uint32Array);
  readonly kinds = new Growing(Uint8Array);
  readonly runs: Run[] = [{ first: 0, object: '', group: '', material: '', smoothing: 0 }];
  readonly libraries = new Set<string>();
  /** OpenSubdiv's tags: two points, from 0, and a sharpness. */
  readonly creases: number[][] = [];
  private readonly text: Scanner;
  /** The highest point that is named, and where. A face may come before its points. */
  private highest = { point: -1, line: 0 };

  constructor(
    bytes: Uint8Array,
    private readonly omissions: Omissions,
  ) {
    const text = (this.text = new Scanner(asBytesOfText(bytes), true));
    this.starts.push(0);
    for (; text.findWord(); text.skipLine()) this.statement(text.keyword());
    const count = this.positions.length / 3;
    if (!count) throw new Error('it has no vertices, so it is not an OBJ file');
    if (this.highest.point >= count)
      throw new Error(
        `line ${this.highest.line}: there is no vertex ${this.highest.point + 1}: the file has ${count}`,
      );
  }

  private statement(keyword: string): void {
    const { text } = this;
    switch (keyword) {
      case 'v':
        return this.vertex();
      case 'f':
      case 'fo':
        return this.polygon(KIND.face, 3);
      case 'l':
        return this.polygon(KIND.polyline, 2);
      case 'p':
        return this.polygon(KIND.dots, 1);
      case 'vt':
        this.uvs.push(text.number(0));
        return this.uvs.push(1 - (text.hasWord() ? text.number(0) : 0));
      case 'vn':
        for (let axis = 0; axis < 3; axis++) this.normals.push(text.number(0));
        return;
      case 'o':
        return this.change({ object: text.rest() });
      case 'g':
        return this.change({ group: text.rest() });
      case 'usemtl':
        return this.change({ material: text.rest() });
      case 's':
        return this.change({ smoothing: Number(text.rest().replace(/^on$/i, '1')) || 0 });
      case 'mtllib':
        return void this.libraries.add(text.rest());
      case 't':
        return this.tag();
    }
    this.omissions.add(
      'these statements are left out',
      /^\w+$/.test(keyword) ? keyword : `line ${text.line}`,
    );
  }

  private vertex(): void {
    const { text, positions, colors } = this;
    for (let axis = 0; axis < 3; axis++) positions.push(text.number());
    if (!text.hasWord()) return;
    const more: number[] = [];
    while (text.hasWord()) more.push(text.number(NaN));
    // One more number is a weight, which only free-form surfaces use.
    if (more.length < 3) return;
    while (colors.length < positions.length - 3) colors.push(NaN);
    if (Number.isNaN(more[0] + more[1] + more[2]))
      this.omissions.add('colours that are not numbers are read as white', `line ${text.line}`);
    for (let part = 0; part < 3; part++) colors.push(more[part]);
  }

  private polygon(kind: number, least: number): void {
    const { text, corners } = this;
    const first = corners.length;
    while (text.hasWord()) {
      const point = this.index(this.positions.length / 3);
      if (point < 0)
        text.fail('a vertex is counted from 1, or back from −1, and this one is not in the file');
      if (point > this.highest.point) this.highest = { point, line: text.line };
      corners.push(point);
      if (!text.takes(SLASH)) continue;
      if (text.bytes[text.at] > 32 && text.bytes[text.at] !== SLASH)
        this.note(this.cornerUvs, this.index(this.uvs.length / 2));
      if (text.takes(SLASH) && text.bytes[text.at] > 32)
        this.note(this.cornerNormals, this.index(this.normals.length / 3));
    }
    const size = corners.length - first;
    if (size < least) {
      if (text.at >= text.bytes.length) text.fail(`it needs ${least} corners, and has ${size}`);
      this.omissions.add('polygons with too few corners are left out', `line ${text.line}`);
      for (const list of [corners, this.cornerUvs, this.cornerNormals])
        list.length = Math.min(list.length, first);
      return;
    }
    checkSize(corners.length);
    this.starts.push(corners.length);
    this.kinds.push(kind);
  }

  private index(count: number): number {
    const given = this.text.integer();
    return given < 0 ? count + given : given - 1;
  }

  private note(list: Growing<Int32Array>, index: number): void {
    while (list.length < this.corners.length - 1) list.push(-1);
    list.push(Math.max(-1, Math.min(index, 2 ** 31 - 1)));
  }

  private change(changes: Partial<Run>): void {
    const last = this.runs[this.runs.length - 1];
    if (last.first === this.kinds.length) this.runs.pop();
    this.runs.push({ ...last, ...changes, first: this.kinds.length });
  }

  private tag(): void {
    const [name, counts = '', ...words] = this.text.rest().split(/\s+/);
    const length = parseInt(counts);
    const numbers = words.map(Number);
    if (name !== 'crease' || !(length < numbers.length) || !numbers.every(Number.isFinite))
      return this.omissions.add('these statements are left out', `t ${name}`);
    for (let at = 1; at < length; at++)
      this.creases.push([
        numbers[at - 1],
        numbers[at],
        numbers[length + at - 1] ?? numbers[length],
      ]);
  }
}
