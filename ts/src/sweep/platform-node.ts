import type { Platform } from "./platform.js";
import { openFolderStore } from "./store/folder.js";

export const platform: Platform = {
  openStore: (folder = "results/sweep.store", subject) => openFolderStore(folder, subject),
  openQueue: async (...args) => (await import("./queue/client.js")).openQueue(...args),
};
