/** Flat arrays of coordinates. */

import { BufferAttribute, BufferGeometry, type Matrix4, Vector3 } from "three";
import type { Packed } from "../types";

function bytes(packed: Packed): ArrayBuffer {
  const text = atob(packed);
  const array = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) array[index] = text.charCodeAt(index);
  return array.buffer;
}

export const floats = (packed: Packed) => new Float32Array(bytes(packed));
export const integers = (packed: Packed) => new Uint32Array(bytes(packed));

export function geometryOf(points: Float32Array) {
  return new BufferGeometry().setAttribute("position", new BufferAttribute(points, 3));
}

export function moved(points: Float32Array, matrix: Matrix4): Float32Array {
  const copy = points.slice();
  new BufferAttribute(copy, 3).applyMatrix4(matrix);
  return copy;
}

export function joined(arrays: Float32Array[]): Float32Array {
  const whole = new Float32Array(arrays.reduce((sum, array) => sum + array.length, 0));
  let offset = 0;
  for (const array of arrays) {
    whole.set(array, offset);
    offset += array.length;
  }
  return whole;
}

/** At most `limit` of the points, evenly spread. */
export function sample(points: Float32Array, limit: number): Vector3[] {
  const stride = 3 * Math.max(1, Math.ceil(points.length / 3 / limit));
  const found = [];
  for (let index = 0; index < points.length; index += stride) found.push(new Vector3().fromArray(points, index));
  return found;
}

export function mean(points: Vector3[]): Vector3 {
  return points.reduce((sum, point) => sum.add(point), new Vector3()).divideScalar(points.length || 1);
}
