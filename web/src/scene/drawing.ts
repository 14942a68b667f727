/** One callout of the file's graphic PMI, in world coordinates. */

import {
  Box3,
  DoubleSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  type Vector3,
} from "three";
import type { Callout } from "../types";
import { floats, geometryOf, joined, moved, sample } from "./arrays";

export class Drawing {
  readonly group = new Group();
  /** Pairs of points: the lines, and one side of each triangle, which is enough to pick filled text by. */
  readonly strokes: Float32Array;
  readonly points: Vector3[];
  readonly bounds: Box3;
  private readonly ink = new LineBasicMaterial({ transparent: true });
  private readonly fill = new MeshBasicMaterial({ transparent: true, side: DoubleSide, forceSinglePass: true });

  constructor(
    readonly callout: Callout,
    placement: number[] | undefined,
  ) {
    const matrix = placement ? new Matrix4().fromArray(placement) : new Matrix4();
    const lines = moved(floats(callout.lines), matrix);
    const triangles = moved(floats(callout.triangles), matrix);
    if (lines.length > 0) this.group.add(new LineSegments(geometryOf(lines), this.ink));
    if (triangles.length > 0) this.group.add(new Mesh(geometryOf(triangles), this.fill));
    this.strokes = joined([lines, triangles.filter((_, index) => index % 9 < 6)]);
    this.points = [...sample(lines, 300), ...sample(triangles, 100)];
    this.bounds = new Box3().setFromArray(this.strokes);
  }

  paint(colour: string, opacity: number, isInFront: boolean) {
    for (const material of [this.ink, this.fill]) {
      material.color.set(colour);
      material.opacity = opacity;
      material.depthTest = !isInFront;
      material.depthWrite = false;
    }
    this.group.renderOrder = isInFront ? 3 : 1;
  }
}
