// One of `SiteWorkers`. It knows the built-in suites alone.
import { messageOf } from "../rig/errors.ts";
import { Results } from "../site/_lib/results.ts";
import { Devices } from "./devices.ts";
import { storeRun } from "./site_check.ts";
import { SiteProject } from "./site_renderer.ts";
import type { Answer, Job } from "./site_workers.ts";

const devices = new Devices();
let project: SiteProject | undefined;

async function perform(job: Job): Promise<unknown[]> {
  if (job.kind === "render") {
    project ??= new SiteProject(job.theme);
    await project.render({ results: new Results(job.data, job.catalog) }, job.site, "runs.page.ts");
    return [];
  }
  const results = [];
  for (const run of job.directories) {
    results.push(await storeRun(run, job.data, { ...job.options, devices, fresh: [] }));
  }
  return results;
}

const scope = self as unknown as {
  onmessage(event: MessageEvent<Job>): void;
  postMessage(answer: Answer<unknown>): void;
};
scope.onmessage = async ({ data: job }): Promise<void> =>
  scope.postMessage(await perform(job).then((results) => ({ results }), (thrown) => ({ failure: messageOf(thrown) })));
