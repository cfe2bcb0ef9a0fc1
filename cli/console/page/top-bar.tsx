import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { pastedName } from "../../options/object.ts";
import type { Overview } from "../protocol.ts";
import { eventAddress, eventsAddress, navigate } from "./address.ts";
import type { Loaded } from "./load.ts";
import { Icon } from "./parts/icon.tsx";

const PLACES = { local: "This machine", aws: "AWS", demo: "Demo" };

export function TopBar({ path, overview: { data } }: { path: string; overview: Loaded<Overview> }): VNode {
  const dead = data?.endpoints.reduce((sum, { deadLetters }) => sum + deadLetters, 0) ?? 0;
  const current = (isHere: boolean): "page" | undefined => (isHere ? "page" : undefined);
  return (
    <header class="top-bar">
      <div class="top-bar-content">
        <div class="brand">
          <img src="/icon.svg" alt="" width={24} height={24} />
          <strong>{data?.name ?? "EPP bridge"}</strong>
          {data && (
            <span class="tag" title={data.place.detail}>
              {[PLACES[data.place.kind], data.place.kind === "aws" && data.place.detail].filter(Boolean).join(" · ")}
            </span>
          )}
        </div>
        <nav aria-label="Views">
          <a href="/" aria-current={current(path === "/")}>
            Overview
          </a>
          <a href="/events" aria-current={current(path.startsWith("/events"))}>
            Events
          </a>
          <a href="/dead-letters" aria-current={current(path === "/dead-letters")}>
            Dead letters {dead > 0 && <span class="count bad">{dead.toLocaleString("en")}</span>}
          </a>
        </nav>
        <QuickSearch />
        <ThemeSwitch />
      </div>
    </header>
  );
}

/** An event's id leads to the event, and any other name to that object's timeline. */
export function addressFor(typed: string, others = {}): string {
  const name = pastedName(typed);
  return /^evt_[\w-]+$/.test(name) ? eventAddress(name) : eventsAddress({ ...others, object: typed.trim() });
}

function QuickSearch(): VNode {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    addEventListener("keydown", (event) => {
      if (event.key !== "/" || (event.target as Element).closest("input:not([type=checkbox]), select, dialog")) return;
      event.preventDefault();
      input.current?.focus();
    });
  }, []);
  function search(event: Event): void {
    event.preventDefault();
    navigate(addressFor(input.current?.value ?? ""));
    (event.target as HTMLFormElement).reset();
  }
  return (
    <form class="search-field" onSubmit={search}>
      <Icon name="search" />
      <input ref={input} aria-label="Find a domain or event" placeholder="Find a domain or event" spellcheck={false} />
      <kbd>/</kbd>
    </form>
  );
}

/** The system's choice holds until the reader makes another. */
function ThemeSwitch(): VNode {
  const [chosen, setChosen] = useState(localStorage.getItem("theme"));
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = chosen ?? "";
  }, [chosen]);
  const theme = chosen ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  const other = theme === "dark" ? "light" : "dark";
  function choose(): void {
    localStorage.setItem("theme", other);
    setChosen(other);
  }
  return (
    <button type="button" class="icon-button" aria-label={`Use the ${other} theme`} onClick={choose}>
      <Icon name={other === "dark" ? "moon" : "sun"} />
    </button>
  );
}
