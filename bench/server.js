import { execFileSync } from "node:child_process";
import { createHash, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { createSecureServer } from "node:http2";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { globSync } from "tinyglobby";

/** Every other file is gzipped, for both sides. Most hosts compress fewer kinds than this. */
const NOT_COMPRESSED = /\.(png|jpe?g|gif|webp|env|bpack)$/i;
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".json": "application/json" };
/** Longer than any task of the page, so that requests which do not wait for each other fall in one round. */
const QUIET_MS = 900;

function makeCertificate(folder) {
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => path.join(folder, name));
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"];
  execFileSync("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...subject], {
    stdio: "ignore",
  });
  return { key: readFileSync(key), cert: readFileSync(cert) };
}

/** Serves folders over HTTP/2 as a CDN would: compressed ahead of time, and cacheable. */
export class Server {
  /** Since the last `reset`: `{ name, bytes, round }`. */
  requests = [];
  #bodies = new Map();
  #rounds;

  static async startAsync(workFolder) {
    const server = new Server();
    const certificate = makeCertificate(workFolder);
    const publicKey = new X509Certificate(certificate.cert).publicKey.export({ type: "spki", format: "der" });
    /** A browser that is given this trusts the server fully. One that only ignores the error caches nothing. */
    server.keyHash = createHash("sha256").update(publicKey).digest("base64");
    server.http = createSecureServer(certificate, (request, response) => server.#receive(request, response));
    await new Promise((resolve) => server.http.listen(0, "127.0.0.1", resolve));
    server.url = `https://127.0.0.1:${server.http.address().port}/`;
    return server;
  }

  /** Gives the folder's URL. */
  publish(name, folder) {
    for (const file of globSync("**", { cwd: folder })) {
      const plain = readFileSync(path.join(folder, file));
      this.#bodies.set(`${name}/${file}`, NOT_COMPRESSED.test(file) ? plain : gzipSync(plain));
    }
    return `${this.url}${name}/`;
  }

  /** With `inRounds`, answers wait until the page has stopped asking, and then go out together. */
  reset({ inRounds = false } = {}) {
    clearTimeout(this.#rounds?.timer);
    this.requests = [];
    this.#rounds = inRounds ? { number: 0, waiting: [] } : undefined;
  }

  #receive(request, response) {
    const name = decodeURIComponent(new URL(request.url, this.url).pathname.slice(1));
    const body = this.#bodies.get(name);
    const rounds = /\/(index\.html|main\.js)$/.test(name) ? undefined : this.#rounds;
    this.requests.push({ name, bytes: body?.length ?? 0, round: rounds ? rounds.number + 1 : 0 });
    const answer = () => {
      if (!body) return void response.writeHead(404).end();
      response.writeHead(200, {
        "content-type": TYPES[path.extname(name)] ?? "application/octet-stream",
        "content-length": body.length,
        "cache-control": "max-age=86400",
        ...(!NOT_COMPRESSED.test(name) && { "content-encoding": "gzip" }),
      });
      response.end(body);
    };
    if (!rounds) return answer();
    rounds.waiting.push(answer);
    clearTimeout(rounds.timer);
    rounds.timer = setTimeout(() => {
      rounds.number++;
      for (const each of rounds.waiting.splice(0)) each();
    }, QUIET_MS);
  }
}
