import { randomUUID } from "node:crypto";
import { test } from "../../support/rendered";
import { expect, started } from "../../support/test";

test("the page is streamed, with the fallback first", async ({ start }) => {
  const server = await start();
  const html = await (await fetch(`${server.url}/suspended`)).text();
  expect(html).toMatch(/<title>Fixture<\/title>[^]*streaming[^]*<template[^>]*><p class="stamp"/);
});

test("a static route is written with the server's public values, and hydrates", async ({
  page,
  site,
  start,
  messages,
}) => {
  const server = await start();
  // Leptos keeps the file of each path for good.
  const path = `/static/${randomUUID()}`;
  const html = await (await fetch(server.url + path)).text();
  expect(html).toMatch(/id="milieu-config">[^<]*"title":"Fixture"[^]*<h1[^>]*>Fixture/);
  expect(html).not.toContain("SECRET");
  await page.goto(site.url + path);
  await started(page);
  expect([messages, server.output()]).toEqual([[], ""]);
});

test("a server function reads a private value", async ({ page, site, start }) => {
  await start();
  await page.goto(site.url);
  await started(page);
  await page.getByRole("button", { name: "Ask the server" }).click();
  await expect(page.locator("#answer")).toContainText("6 characters");
});

test("a server without the layer says how to add it", async ({ start }) => {
  const [wired, forgetful] = [await start(), await start({ FORGET_LAYER: "1" })];
  await Promise.all([wired, forgetful].map((server) => fetch(server.url)));
  await expect.poll(() => forgetful.output()).toContain("Add `.layer(environment.layer())`");
  expect(wired.output()).toBe("");
});

test("a resource that awaits a browser's value does not hang the response, and the log names the fix", async ({
  start,
}) => {
  const server = await start();
  expect(await (await fetch(`${server.url}/resource`)).text()).toContain("</html>");
  await expect.poll(() => server.output()).toContain("await it in a `Suspend`");
});
