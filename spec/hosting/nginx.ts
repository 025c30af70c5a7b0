import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

function findNginx() {
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), "/usr/sbin"];
  const found = folders.map((folder) => path.join(folder, "nginx")).find((file) => existsSync(file));
  if (!found) throw new Error("These tests need nginx. On Debian: apt-get install nginx-light");
  return found;
}

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** The guide's server block, with only its port and folder changed. */
async function serverBlock(port, root) {
  const guide = await readFile(path.join(import.meta.dirname, "../../docs/hosting.md"), "utf8");
  const [, block] = /```nginx\n([^]*?)```/.exec(guide);
  const local = block.replace("listen 8080;", `listen 127.0.0.1:${port};`).replace(/root \S+;/, `root "${root}";`);
  if (!local.includes("listen 127.0.0.1:")) throw new Error("The guide's nginx block no longer listens on 8080.");
  return local;
}

/** Starts nginx on loopback, with all of its own files in `folder`. */
export async function startNginx(folder, root) {
  const port = await freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  const configuration = `daemon off; master_process off; pid nginx.pid; events {}
    http { log_format short "$status $uri"; access_log access.log short; ${temporary.join(" ")}
    ${await serverBlock(port, root)} }`;
  await writeFile(path.join(folder, "nginx.conf"), configuration);
  const nginx = spawn(findNginx(), ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]);
  let errors = "";
  nginx.stderr.on("data", (text) => (errors += text));
  const exited = once(nginx, "exit");

  const url = `http://127.0.0.1:${port}/`;
  while (!(await fetch(url, { method: "HEAD" }).catch(() => false))) {
    if (nginx.exitCode !== null) throw new Error(`nginx did not start: ${errors}`);
    await sleep(20);
  }
  let linesRead = 0;
  return {
    url,
    /** The status and path of each request since the last call. */
    async takeRequests() {
      // nginx logs a request before it turns to the next, so this one marks the end of the log.
      await fetch(url, { method: "HEAD" });
      const log = await readFile(path.join(folder, "access.log"), "utf8");
      const lines = log.split("\n").filter((line) => /\/./.test(line));
      const fresh = lines.slice(linesRead);
      linesRead = lines.length;
      return fresh;
    },
    async stop() {
      nginx.kill();
      await exited;
    },
  };
}
