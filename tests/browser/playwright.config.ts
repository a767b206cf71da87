import { join } from "node:path";
import { defineConfig } from "@playwright/test";
import { DOWNLOADS, FOLDER } from "./support/pages.ts";

const chromium = { launchOptions: { executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" } };

export default defineConfig({
  globalSetup: "./support/make-pages.ts",
  outputDir: join(FOLDER, "results"),
  fullyParallel: true,
  forbidOnly: true,
  workers: 2,
  timeout: 120_000,
  reporter: "dot",
  projects: [
    { name: "chromium", use: chromium },
    { name: "bench", use: chromium, testMatch: "*.bench.ts" },
    {
      name: "firefox",
      // This channel drives an ordinary Firefox, over WebDriver BiDi.
      use: {
        browserName: "firefox",
        channel: "moz-firefox",
        launchOptions: { executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr", downloadsPath: DOWNLOADS },
      },
    },
  ],
});
