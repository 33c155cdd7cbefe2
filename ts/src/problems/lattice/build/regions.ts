/** Regions of space: which points are in them, and the box around them. */
import { invalid, messageOf } from "../../../errors.js";
import { scopedEvaluator } from "../../formula/evaluate.js";
import { parseFormula } from "../../formula/parse.js";
import { padded, type Vector } from "./geometry.js";
import type { Region } from "./schema.js";

export const AXES = ["x", "y", "z"] as const;

export interface Shape {
  /** Points on the boundary are inside. */
  has(x: number, y: number, z: number): boolean;
  /** Infinite where the region does not say. */
  low: Vector;
  high: Vector;
}

function polygon(corners: Vector[], slack: number): Shape["has"] {
  return (x, y) => {
    let inside = false;
    for (const [i, [ax, ay]] of corners.entries()) {
      const [bx, by] = corners[(i + 1) % corners.length];
      const along = Math.min(
        Math.max(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2), 0),
        1,
      );
      if (Math.hypot(x - ax - along * (bx - ax), y - ay - along * (by - ay)) <= slack) return true;
      if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) inside = !inside;
    }
    return inside;
  };
}

function one(region: Region, slack: number, field: string): Shape {
  const open: Omit<Shape, "has"> = {
    low: [-Infinity, -Infinity, -Infinity],
    high: [Infinity, Infinity, Infinity],
  };
  if (typeof region === "string") {
    const scope = { x: 0, y: 0, z: 0 };
    const value = scopedEvaluator(parseFormula(region, AXES, field), scope);
    return { ...open, has: (x, y, z) => Object.assign(scope, { x, y, z }) && value() > 0 };
  }
  if (typeof region === "function") {
    const has = (x: number, y: number, z: number): boolean => {
      try {
        return region({ x, y, z });
      } catch (error) {
        throw invalid(field, `the function failed at (${x}, ${y}, ${z}): ${messageOf(error)}`);
      }
    };
    return { ...open, has };
  }
  if ("circle" in region) {
    const [[a, b, c], radius] = [padded(region.circle.center ?? []), region.circle.radius + slack];
    return {
      low: [a - radius, b - radius, c - radius],
      high: [a + radius, b + radius, c + radius],
      has: (x, y, z) => (x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2 <= radius ** 2,
    };
  }
  if ("polygon" in region) {
    const corners = region.polygon.map(padded);
    const bound = (pick: (...values: number[]) => number, z: number): Vector => [
      pick(...corners.map(([x]) => x)),
      pick(...corners.map(([, y]) => y)),
      z,
    ];
    return { low: bound(Math.min, -Infinity), high: bound(Math.max, Infinity), has: polygon(corners, slack) };
  }
  const [low, high] = [0, 1].map(
    (end) =>
      AXES.map(
        (axis) => (region[axis]?.[end] ?? (end ? Infinity : -Infinity)) + (end ? slack : -slack),
      ) as Vector,
  );
  const reversed = AXES.find((_, i) => low[i] > high[i]);
  if (reversed) throw invalid(`${field}.${reversed}`, "is empty; give the smaller end first");
  return {
    low,
    high,
    has: (x, y, z) =>
      x >= low[0] && x <= high[0] && y >= low[1] && y <= high[1] && z >= low[2] && z <= high[2],
  };
}

/** The union of regions. */
export function shapeOf(regions: Region | readonly Region[], slack: number, field: string): Shape {
  if (!Array.isArray(regions)) return one(regions as Region, slack, field);
  const shapes = regions.map((region, i) => one(region, slack, `${field}[${i}]`));
  return {
    has: (x, y, z) => shapes.some((shape) => shape.has(x, y, z)),
    low: AXES.map((_, i) => Math.min(...shapes.map(({ low }) => low[i]))) as Vector,
    high: AXES.map((_, i) => Math.max(...shapes.map(({ high }) => high[i]))) as Vector,
  };
}
