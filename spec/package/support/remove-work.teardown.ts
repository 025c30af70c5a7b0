import { test as teardown } from "@playwright/test";
import { rm } from "node:fs/promises";
import { WORK } from "./packed.js";

teardown("remove the installed applications", () => rm(WORK, { recursive: true, force: true }));
