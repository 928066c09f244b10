import { randomUUID } from "node:crypto";
import { test as base } from "./live";
import { startUnleash, type Service } from "./services";

/** Each worker has a server of its own. */
export const test = base.extend<object, { unleash: Service }>({
  unleash: [
    async ({}, use) => {
      const unleash = await startUnleash();
      await use(unleash);
      await unleash.stop();
    },
    { scope: "worker", timeout: 120_000 },
  ],
});

const FLAGS: string = "/projects/default/features";

export async function switchFlag(unleash: Service, name: string, state: "on" | "off"): Promise<void> {
  await unleash.admin("POST", `${FLAGS}/${name}/environments/development/${state}`);
}

/**
 * Makes a flag that is off, unless there is one, and gives it a strategy.
 * One whose name starts with "tracked" has impression data.
 */
export async function createFlag(unleash: Service, name: string, strategy: object = {}): Promise<void> {
  if (!(await unleash.admin("GET", FLAGS)).includes(`"${name}"`))
    await unleash.admin("POST", FLAGS, { name, impressionData: name.startsWith("tracked") });
  await unleash.admin("POST", `${FLAGS}/${name}/environments/development/strategies`, {
    name: "flexibleRollout",
    parameters: { rollout: "100", stickiness: "default", groupId: randomUUID() },
    ...strategy,
  });
  await switchFlag(unleash, name, "off");
}
