/** Gives each test its own copy of the samples and its own server, and fails it if the page throws. */

import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";
import { repository, serve } from "./harness";

interface Sample {
  folder: string;
  step: string;
  index: string;
  /** Serves the sample as it now is on disk, and waits for its first picture. */
  open(): Promise<void>;
}

export const test = base.extend<{ sample: Sample }>({
  sample: async ({ page }, use) => {
    const folder = mkdtempSync(join(tmpdir(), "stepgraph-"));
    cpSync(join(repository, "samples"), folder, { recursive: true });
    const [step, index] = [join(folder, "bearing-housing.stp"), join(folder, "bearing-housing.knowledge.xml")];
    const errors: Error[] = [];
    page.on("pageerror", (error) => errors.push(error));
    let stop = () => {};
    const open = async () => {
      const server = await serve(step);
      stop = server.stop;
      await page.goto(server.url);
      await drawn(page);
    };
    await use({ folder, step, index, open });
    stop();
    rmSync(folder, { recursive: true });
    expect(errors).toEqual([]);
  },
});

export const drawn = (page: Page) => expect(page.locator("body")).toHaveAttribute("data-drawn", "true");
export const inspector = (page: Page) => page.getByRole("complementary", { name: "Selection" });
export const heading = (page: Page) => inspector(page).getByRole("heading", { level: 2 });
export const row = (page: Page, name: string) =>
  page.getByRole("navigation").getByRole("button").filter({ hasText: name });
export const read = (file: string) => readFileSync(file, "utf8");

export function replaceIn(file: string, old: string, text: string) {
  expect(read(file)).toContain(old);
  writeFileSync(file, read(file).replaceAll(old, text));
}

/** Seen from the front without its PMI, the housing's cover face lies a little above the bore. */
export async function clickCoverFace(page: Page) {
  await page.getByRole("button", { name: "PMI", exact: true }).click();
  await page.getByRole("combobox", { name: "View" }).selectOption({ label: "Front" });
  const canvas = page.getByRole("application");
  const { width, height } = await canvas.evaluate((element) => element.getBoundingClientRect());
  await canvas.click({ position: { x: width / 2, y: height * 0.18 } });
}

/** How many pixels of the 3D view are strongly of one colour. */
export async function pixels(page: Page, channel: "red" | "blue") {
  const picture = await page
    .getByRole("application")
    .screenshot({ style: ".viewport > :not(canvas) { display: none }" });
  return page.evaluate(
    async ({ bytes, offset }) => {
      const bitmap = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d");
      context?.drawImage(bitmap, 0, 0);
      const data = context?.getImageData(0, 0, bitmap.width, bitmap.height).data ?? [];
      let count = 0;
      for (let index = 0; index < data.length; index += 4) count += Number(data[index + offset] > data[index + 1] + 70);
      return count;
    },
    { bytes: [...picture], offset: channel === "red" ? 0 : 2 },
  );
}
