import type { Endpoint } from "comlink";
import { serve } from "./worker.js";

// The DOM types describe a window, and this is a worker.
serve(self as Endpoint);
