import type { Fault } from "@sunshift/errors";
import { MAX_ROWS, tooManyRows } from "./series-file.ts";
import type { Unit } from "./units.ts";

const LINES_PER_FILE = 2 ** 32;

/** Rows in typed arrays, 32 bytes each. An end that is not known, and a cell with no value, are NaN. */
export class Records {
  length = 0;
  startMs: Float64Array;
  endMs: Float64Array;
  values: Float64Array;
  /** Each row's file and line, as one number. */
  places: Float64Array;
  readonly files: string[];

  constructor(files: string[], capacity = 1024) {
    this.files = files;
    this.startMs = new Float64Array(capacity);
    this.endMs = new Float64Array(capacity);
    this.values = new Float64Array(capacity);
    this.places = new Float64Array(capacity);
  }

  add(startMs: number, endMs: number, value: number, place: number): void {
    if (this.length === MAX_ROWS) throw tooManyRows(this.placeOf(this.length - 1).file);
    if (this.length === this.values.length) {
      for (const key of ["startMs", "endMs", "values", "places"] as const) {
        const grown = new Float64Array(Math.min(MAX_ROWS, 2 * this.length + 1));
        grown.set(this[key]);
        this[key] = grown;
      }
    }
    this.startMs[this.length] = startMs;
    this.endMs[this.length] = endMs;
    this.values[this.length] = value;
    this.places[this.length++] = place;
  }

  addFrom(other: Records, index: number): void {
    this.add(other.startMs[index], other.endMs[index], other.values[index], other.places[index]);
  }

  /** Keeps the rows that pass, in place. `kept` is how many have passed so far. */
  retain(passes: (index: number, kept: number) => boolean): void {
    const { length } = this;
    this.length = 0;
    for (let index = 0; index < length; index++) if (passes(index, this.length)) this.addFrom(this, index);
  }

  reverse(): void {
    for (const column of [this.startMs, this.endMs, this.values, this.places])
      column.subarray(0, this.length).reverse();
  }

  /** By start, keeping the order of equals. Rows that are in order already cost one pass. */
  sort(): void {
    const starts = this.startMs.subarray(0, this.length);
    if (starts.every((ms, index) => index === 0 || ms >= starts[index - 1])) return;
    const order = Array.from(starts.keys()).sort((a, b) => starts[a] - starts[b]);
    for (const column of [this.startMs, this.endMs, this.values, this.places]) {
      const before = column.slice(0, this.length);
      for (let index = 0; index < this.length; index++) column[index] = before[order[index]];
    }
  }

  placeOf(index: number): { file: string; line: number } {
    const place = this.places[index];
    return { file: this.files[Math.floor(place / LINES_PER_FILE)], line: place % LINES_PER_FILE };
  }

  fault(index: number, message: string): Fault {
    return { ...this.placeOf(index), message };
  }
}

export const placeIn = (fileIndex: number, line: number): number => fileIndex * LINES_PER_FILE + (line >>> 0);

/** One file's rows at their instants, in the file's own unit, and how they were read. */
export interface Part {
  records: Records;
  /** None where `scale` alone converts the values. */
  unit: Unit | undefined;
  stamp: "start" | "end";
  format: string;
  column: string;
  zone: string;
  timeZone: string | undefined;
  warnings: Fault[];
}
