/** Prints the seconds from starting `stepgraph view FILE` to the first drawn frame, in a browser that is already open. */

import { resolve } from "node:path";
import { chromium } from "@playwright/test";
import { launchOptions, serve } from "./harness";

const [file] = process.argv.slice(2);
if (!file) {
  console.error("usage: npm run bench -- FILE");
  process.exit(2);
}

const browser = await chromium.launch(launchOptions);
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.waitForTimeout(2000); // The browser is still busy starting.
  const start = performance.now();
  const seconds = () => ((performance.now() - start) / 1000).toFixed(2);
  const server = await serve(resolve(process.env.INIT_CWD ?? ".", file));
  try {
    const listening = seconds();
    await page.goto(server.url, { waitUntil: "commit" });
    await page.waitForFunction(() => document.body?.dataset.drawn, null, { polling: 10, timeout: 300_000 });
    // The flag says that the frame was sent. Reading a pixel back waits until it has been rendered.
    await page.evaluate(() => {
      const gl = document.querySelector("canvas")?.getContext("webgl2");
      gl?.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    });
    console.log(`${seconds()} s to the first picture (the server listened after ${listening} s)`);
  } finally {
    server.stop();
  }
} finally {
  await browser.close();
}
