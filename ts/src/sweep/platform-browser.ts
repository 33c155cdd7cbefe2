import { invalid } from "../errors.js";
import type { Platform } from "./platform.js";
import { openDatabaseStore } from "./store/database.js";

export const platform: Platform = {
  openStore: (name = "sommerfeld-sweeps", { identity }) => openDatabaseStore(name, identity.problem),
  openQueue: () => Promise.reject(invalid("options.queue", "a page cannot reach Redis; leave it out")),
};
