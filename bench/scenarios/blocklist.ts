import { serveSite } from "../serve-site.js";

const BRANDS =
  `Acme Black Cyber Data Email Flash Giga Hyper Image Jet Kilo Link Mass Net Offline Page Quick Rank
  Site Turbo Ultra Video Web Xeno Zip`.split(/\s+/);
const TRADES =
  `Bandit Bot Collector Copier Crawler Digger Extractor Fetcher Grabber Harvester Hunter Leech Miner
  Probe Reaper Ripper Scanner Siphon Spider Walker`.split(/\s+/);
const agents = TRADES.flatMap((trade) => BRANDS.map((brand) => brand + trade));

// PCRE skips ahead to a pattern's first letter, so this beats both an entry each and one long pattern.
const byInitial = BRANDS.map(([initial]) => agents.filter((agent) => agent.startsWith(initial)));

export default serveSite("blocklist", `A visitor who passes ${agents.length} blocked user agents`, {
  files: {
    ".htaccess": [
      "RewriteEngine On",
      agents.map((agent) => `RewriteCond %{HTTP_USER_AGENT} ${agent}`).join(" [NC,OR]\n") + " [NC]",
      "RewriteRule ^ - [F]",
    ].join("\n"),
    "theme/style.css": "p { margin: 0 }\n".repeat(64),
  },
  nginx: {
    http: `
      map $http_user_agent $is_blocked {
        ${byInitial.map((alike) => `"~*${alike.join("|")}" 1;`).join("\n")}
      }`,
    server: "if ($is_blocked) { return 403; }",
  },
  caddy: `
    @blocked header_regexp User-Agent (?i)${agents.join("|")}
    error @blocked 403`,
  timed: { target: "/theme/style.css", status: 200 },
  checked: [agents[0], agents[agents.length - 1].toLowerCase()].map((agent) => ({
    target: "/theme/style.css",
    userAgent: `Mozilla/5.0 (compatible; ${agent}/2.1)`,
    status: 403,
  })),
});
