import { writeFileSync } from "node:fs";
import { FRONTEND_TOKEN } from "../../support/services";
import { expect } from "../../support/test";
import { createFlag, switchFlag, test } from "../../support/unleash";

interface Toggle {
  name: string;
  variant: { name: string; enabled: boolean };
}

// The variants are in no order, and their names sort otherwise by their bytes.
const RULES: Record<string, { percent: number; variants?: Record<string, number> }> = {
  ruleFew: { percent: 10 },
  rule_many: { percent: 73 },
  rulePricing: { percent: 100, variants: { control: 50, annual_first: 50 } },
  ruleLayout: { percent: 60, variants: { Wide: 12.5, narrow: 27.5, v2: 20, v_3: 15, "v-4": 15, v10: 10 } },
};

test("for 1,000 users, rules give the flags that Unleash gives", async ({ unleash, startApp }, info) => {
  test.setTimeout(180_000);
  let toml = "";
  for (const [name, { percent, variants = {} }] of Object.entries(RULES)) {
    const shares = Object.entries(variants);
    toml += `[rules.${name}]\npercent = ${percent}\n`;
    toml += shares.map(([variant, share]) => `variants.${variant} = ${share}\n`).join("");
    await createFlag(unleash, name, {
      parameters: { rollout: String(percent), stickiness: "default", groupId: name },
      variants: shares.map(([variant, share], index) => ({
        name: variant,
        weight: share * 10,
        // Unleash gives what is left to the variants that are not fixed, and wants one such.
        weightType: index === 0 ? "variable" : "fix",
        stickiness: "default",
      })),
    });
    await switchFlag(unleash, name, "on");
  }
  await createFlag(unleash, "ruleLast");
  await switchFlag(unleash, "ruleLast", "on");
  writeFileSync(info.outputPath("config.toml"), toml);
  const backend = await startApp({ CONFIG_FILE: info.outputPath("config.toml") });

  const togglesOf = async (user: string): Promise<Toggle[]> => {
    const headers = { authorization: FRONTEND_TOKEN };
    const answer = await fetch(`${unleash.url}/api/frontend?userId=${user}`, { headers });
    return ((await answer.json()) as { toggles: Toggle[] }).toggles;
  };
  const hasAllFlags = async (): Promise<boolean> =>
    (await togglesOf("a")).some((it) => it.name === "ruleLast");
  await expect.poll(hasAllFlags, { timeout: 60_000 }).toBe(true);

  const outcomes = new Set<string>();
  for (let index = 0; index < 1000; index++) {
    const user = `user-${index}`;
    const theirs = (await togglesOf(user))
      .filter((it) => it.name in RULES)
      .map((it) => `${it.name}=${it.variant.enabled ? it.variant.name : "true"}`);
    const { flags } = (await (await fetch(`${backend.url}/?${user}`)).json()) as {
      flags: Record<string, string | boolean>;
    };
    const ours = Object.entries(flags)
      .filter(([, value]) => value !== false)
      .map(([name, value]) => `${name}=${String(value)}`);
    expect(ours.sort(), user).toEqual(theirs.sort());
    for (const outcome of ours) outcomes.add(outcome);
  }
  expect(outcomes.size).toBe(10);
});
