// Names and times as support staff type and paste them.
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { eventMatcher } from "../../cli/operations/filter.ts";
import { dayLeftOut, endOf, parseTime } from "../../cli/options/time.ts";

const finds = (object, id) => eventMatcher({ object })({ type: "domain.updated", objects: [{ id }] });

test.each([
  " shop.example ",
  "\u00a0SHOP.example.\u200b\r\n",
  "https://shop.example/",
  "HTTP://user@www.Shop.example:8080/a/b?c=d#e",
  "www.shop.example/contact",
  "<https://shop.example>",
  "„shop.example“,",
  "hxxps://shop[.]example",
  " *hop* ",
  "https://*.example/",
])("%j finds shop.example", (typed) => {
  expect([finds(typed, "shop.example"), finds(typed, "other.test")]).toEqual([true, false]);
});

test.each(["*münchen*", "*MU\u0308NCHEN*", "https://www.münchen.example/", "xn--mnchen*", "mü*.example."])(
  "%j finds münchen.example, in either form",
  (typed) => {
    const ids = ["xn--mnchen-3ya.example", "münchen.example", "munchen.example"];
    expect(ids.map((id) => finds(typed, id))).toEqual([true, true, false]);
  },
);

test("a name that is already whole is taken as it is, and an empty one finds nothing", () => {
  for (const id of ["C/17", "(A.1)/2", "www.shop.example"]) expect(finds(id, id)).toBe(true);
  for (const typed of ["www.shop.example", "", " ", '""']) expect(finds(typed, "shop.example")).toBe(false);
  expect(finds("C/17", "C")).toBe(false);
});

describe("at 10:30 on 21 December 2026", () => {
  beforeEach(() => vi.useFakeTimers({ now: new Date("2026-12-21T10:30Z"), toFake: ["Date"] }));
  afterEach(() => vi.useRealTimers());

  test.each([
    ["today", "2026-12-21T00:00"],
    [" Yesterday ", "2026-12-20T00:00"],
    ["yesterday 9:15", "2026-12-20T09:15"],
    ["now", "2026-12-21T10:30"],
    ["2w", "2026-12-07T10:30"],
    ["90m", "2026-12-21T09:00"],
    ["3 days ago", "2026-12-18T10:30"],
    ["21.12.2026", "2026-12-21T00:00"],
    ["2.3.2026 08:30", "2026-03-02T08:30"],
    ["2026/03/02", "2026-03-02T00:00"],
    ["21/12/2026", "2026-12-21T00:00"],
    ["12/21/2026", "2026-12-21T00:00"],
    ["03/03/2026", "2026-03-03T00:00"],
    ["2 March 2026", "2026-03-02T00:00"],
    ["Dec 21, 2026, 08:30:15 UTC", "2026-12-21T08:30"],
    ["2026-03-01 08:30:15Z", "2026-03-01T08:30"],
    ["2026-03-01T08:30-0100", "2026-03-01T09:30"],
  ])("%j is %s", (text, time) => {
    expect(parseTime(text).toISOString().slice(0, 16)).toBe(time);
  });

  test.each(["02/03/2026", "2-3-2026 10:00"])("%s is refused as ambiguous", (text) => {
    expect(() => parseTime(text)).toThrow("could be 2026-03-02 or 2026-02-03");
  });

  test.each(["", "2M", "21.12.26", "12.21.2026", "31.4.2026", "0.0.2026", "1 Foo 2026", "today 24:30"])(
    "%j is refused",
    (text) => expect(() => parseTime(text)).toThrow("Give a time such as"),
  );

  test.each([
    ["2026-03-01", "1.3.2026", "2026-03-02T00:00", undefined],
    ["2h", "today", "2026-12-22T00:00", undefined],
    ["2026-03-01", "2026-03-02", "2026-03-02T00:00", "2026-03-02"],
    ["2026-03-02", "2026-03-01", "2026-03-01T00:00", "2026-03-01"],
    ["2026-03-01", "2026-03-01T00:00", "2026-03-01T00:00", undefined],
  ])("since %s until %s ends at %s", (since, until, end, leftOut) => {
    const period = { since: parseTime(since), until: parseTime(until) };
    expect([endOf(period).toISOString().slice(0, 16), dayLeftOut(period)]).toEqual([end, leftOut]);
  });
});
