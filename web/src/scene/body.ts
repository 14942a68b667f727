/** One shell, held once on the graphics card and drawn at each of its placements. */

import {
  BufferAttribute,
  type BufferGeometry,
  DoubleSide,
  Group,
  InstancedBufferGeometry,
  InstancedMesh,
  LineBasicMaterial,
  LineSegments,
  type Material,
  Matrix4,
  MeshPhongMaterial,
  type Vector3,
} from "three";
import type { Id, Instance, Shell, Span } from "../types";
import { floats, geometryOf, integers, sample } from "./arrays";

export const surfaceMaterial = new MeshPhongMaterial({
  side: DoubleSide,
  shininess: 30,
  specular: 0x161616,
  polygonOffset: true,
  polygonOffsetFactor: 1.5,
  polygonOffsetUnits: 4,
});

// three.js has no instanced lines, but its line shader reads `instanceMatrix` once this is defined.
export const edgeMaterial = Object.assign(new LineBasicMaterial(), { defines: { USE_INSTANCING: "" } });

export function instanced(geometry: BufferGeometry, material: Material, matrices: Matrix4[]) {
  const mesh = new InstancedMesh(geometry, material, matrices.length);
  matrices.forEach((matrix, index) => mesh.setMatrixAt(index, matrix));
  return mesh;
}

export class Body {
  readonly group = new Group();
  readonly mesh: InstancedMesh;
  readonly segments: Float32Array;
  readonly faces: Map<Id, Span>;
  readonly edges: Map<Id, Span>;
  /** The instances that are not hidden, and their matrices, in the order of the mesh's. */
  shown: Instance[] = [];
  matrices: Matrix4[] = [];
  private readonly positions: Float32Array;
  private readonly indices: Uint32Array;
  private readonly outline = new InstancedBufferGeometry();

  constructor(
    readonly shell: Shell,
    private readonly instances: Instance[],
  ) {
    this.positions = floats(shell.positions);
    this.indices = integers(shell.indices);
    this.segments = floats(shell.segments);
    this.faces = new Map(shell.faces.map((span) => [span.id, span]));
    this.edges = new Map(shell.edges.map((span) => [span.id, span]));
    const geometry = geometryOf(this.positions).setIndex(new BufferAttribute(this.indices, 1));
    geometry.computeVertexNormals();
    this.mesh = new InstancedMesh(geometry, surfaceMaterial, instances.length);
    this.outline.setAttribute("position", new BufferAttribute(this.segments, 3));
    this.outline.setAttribute("instanceMatrix", this.mesh.instanceMatrix);
    const lines = new LineSegments(this.outline, edgeMaterial);
    lines.frustumCulled = false;
    this.group.add(this.mesh, lines);
    this.hide(new Set());
  }

  hide(occurrences: Set<Id>) {
    this.shown = this.instances.filter((instance) => !instance.occurrences.some((id) => occurrences.has(id)));
    this.matrices = this.shown.map((instance) => new Matrix4().fromArray(instance.matrix));
    this.matrices.forEach((matrix, index) => this.mesh.setMatrixAt(index, matrix));
    this.mesh.count = this.outline.instanceCount = this.shown.length;
    this.mesh.instanceMatrix.needsUpdate = true;
    this.mesh.computeBoundingSphere();
    this.group.visible = !this.shell.supplemental && this.shown.length > 0;
  }

  /** A copy of some faces, which can be disposed of without touching the shell's buffers. */
  extract(faces: Span[]): BufferGeometry {
    const normals = this.mesh.geometry.getAttribute("normal").array as Float32Array;
    return geometryOf(this.gather(this.positions, faces)).setAttribute(
      "normal",
      new BufferAttribute(this.gather(normals, faces), 3),
    );
  }

  private gather(vertices: Float32Array, faces: Span[]): Float32Array {
    const corners = new Float32Array(3 * faces.reduce((sum, face) => sum + face.count, 0));
    let next = 0;
    for (const { start, count } of faces) {
      for (const index of this.indices.subarray(start, start + count)) {
        for (let axis = 0; axis < 3; axis++) corners[next++] = vertices[3 * index + axis] ?? 0;
      }
    }
    return corners;
  }

  segmentsOf({ start, count }: Span): Float32Array {
    return this.segments.subarray(3 * start, 3 * (start + count));
  }

  /** The corners of a face or the points of an edge, in the shell's coordinates. */
  pointsOf(id: Id): Float32Array | undefined {
    const [face, edge] = [this.faces.get(id), this.edges.get(id)];
    return face ? this.gather(this.positions, [face]) : edge && this.segmentsOf(edge);
  }

  /** About `limit` points of the placed shell, to fit the camera to. */
  extent(limit: number, matrices = this.matrices): Vector3[] {
    const points = sample(
      this.positions.length > 0 ? this.positions : this.segments,
      Math.max(16, limit / matrices.length),
    );
    return matrices.flatMap((matrix) => points.map((point) => point.clone().applyMatrix4(matrix)));
  }
}
