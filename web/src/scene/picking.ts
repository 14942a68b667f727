/** Finds the callout, edge or face under a pixel. */

import { type Ray, type Vector2, Vector3 } from "three";
import type { Id } from "../types";
import type { Body } from "./body";
import type { Camera } from "./camera";
import type { Drawing } from "./drawing";

const REACH_PIXELS = 4;

/** The segment that passes nearest to the ray, within `reach` of it and no further along it than `depth`. */
function nearestSegment(ray: Ray, segments: Float32Array, reach: number, depth: number) {
  const [start, end, onRay] = [new Vector3(), new Vector3(), new Vector3()];
  let nearest: { point: number; gap: number } | undefined;
  for (let index = 0; index < segments.length; index += 6) {
    const gap = Math.sqrt(
      Math.abs(ray.distanceSqToSegment(start.fromArray(segments, index), end.fromArray(segments, index + 3), onRay)),
    );
    if (gap < (nearest?.gap ?? reach) && onRay.distanceTo(ray.origin) <= depth) nearest = { point: index / 3, gap };
  }
  return nearest;
}

export function pick(pixel: Vector2, camera: Camera, bodies: Body[], drawings: Drawing[]): Id | null {
  const caster = camera.rayAt(pixel);
  const reach = REACH_PIXELS * camera.scale;
  const shown = bodies.filter((body) => body.group.visible);
  const [hit] = caster.intersectObjects(
    shown.map((body) => body.mesh),
    false,
  );
  const depth = (hit?.distance ?? Infinity) + 2 * reach;

  let best: Id | null = null;
  // Over the part, lines must be hit more exactly, or small faces could not be picked at all.
  let gap = hit ? reach * 0.6 : reach * 1.5;
  for (const { group, bounds, strokes, callout } of drawings) {
    if (!group.visible || !caster.ray.intersectsBox(bounds.clone().expandByScalar(gap))) continue;
    const near = nearestSegment(caster.ray, strokes, gap, depth);
    if (near) [best, gap] = [callout.pmi[0] ?? callout.id, near.gap];
  }
  for (const body of shown) {
    for (const [index, matrix] of body.matrices.entries()) {
      if (hit && (hit.object !== body.mesh || hit.instanceId !== index)) continue;
      const ray = caster.ray.clone().applyMatrix4(matrix.clone().invert());
      const sphere = body.mesh.geometry.boundingSphere;
      if (sphere && sphere.radius > 0 && ray.distanceToPoint(sphere.center) > sphere.radius + gap) continue;
      const near = nearestSegment(ray, body.segments, gap, depth);
      const edge = near && body.shell.edges.find(({ start, count }) => near.point < start + count);
      if (near && edge) [best, gap] = [edge.id, near.gap];
    }
  }
  const corner = 3 * (hit?.faceIndex ?? 0);
  const faces = shown.find((body) => body.mesh === hit?.object)?.shell.faces;
  return best ?? faces?.find(({ start, count }) => corner >= start && corner < start + count)?.id ?? null;
}
