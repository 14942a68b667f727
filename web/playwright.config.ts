import { defineConfig } from "@playwright/test";
import { launchOptions } from "./tests/harness";

export default defineConfig({
  testDir: "tests",
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: { launchOptions, viewport: { width: 1280, height: 720 }, screenshot: "only-on-failure" },
});
