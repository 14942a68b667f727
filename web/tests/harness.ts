/** Starts the binary under test, and finds the system's Chromium. */

import { execFileSync, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";

export const repository = resolve(import.meta.dirname, "../..");
const binary = process.env.STEPGRAPH ?? join(repository, "target/debug/stepgraph");
const pageFlag = process.env.STEPGRAPH_PAGE ? ["--page", resolve(process.env.STEPGRAPH_PAGE)] : [];

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);
if (!executablePath) throw new Error("chromium is not on PATH; on Debian, run `apt-get install chromium`");

export const launchOptions = { executablePath, args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"] };

export async function serve(...args: string[]) {
  const child = spawn(binary, ["view", ...args, "--no-open", ...pageFlag], { stdio: ["ignore", "pipe", "pipe"] });
  let errors = "";
  child.stderr.on("data", (text) => (errors += text));
  const url = await new Promise<string>((found, failed) => {
    child.on("error", failed);
    child.on("close", (code) => failed(new Error(`stepgraph view ended with ${code}: ${errors}`)));
    createInterface(child.stdout).on("line", (line) => {
      const address = /http:\/\/127\.0\.0\.1:\d+\//.exec(line);
      if (address) found(address[0]);
    });
  });
  return { url, stop: () => void child.kill() };
}

export function save(file: string, page: string) {
  execFileSync(binary, ["view", file, "--save", page, ...pageFlag], { stdio: "pipe" });
}
