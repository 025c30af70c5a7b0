import { rmSync } from "node:fs";
import { expect, test } from "../browser/support/fixtures.js";
import { expectLikeStock } from "../platforms/support/expectations.js";
import { RemotePage } from "../platforms/support/remote-page.js";
import { addPage, createSite } from "../platforms/support/site.js";
import { applicationOn, VERSIONS } from "./support/versions.js";

test.describe.configure({ mode: "parallel" });

for (const { version } of VERSIONS) {
  const title = `Babylon ${version}`;

  test(`the packed package shows what Babylon's loader does, and keeps sounds attached, on ${title}`, async ({
    server,
  }) => {
    const application = await applicationOn(version);
    const site = createSite();
    const remote = new RemotePage("chromium");
    try {
      for (const name of ["webgl", "stock", "audio"]) await addPage(site, name, { application });
      const { url } = server.mount("", site);
      await expectLikeStock(remote, title, url);
      expect(await remote.run(`${url}audio.html`, {})).toEqual({ ended: ["left"], listenerX: 7, logged: [] });
    } finally {
      await remote.close();
      rmSync(site, { recursive: true });
    }
  });
}
