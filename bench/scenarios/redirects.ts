import { serveSite } from "../serve-site.js";

const moves = Array.from({ length: 10_000 }, (_, index) => ({
  from: `/archive/story-${index}.html`,
  // Scrambled, so that no single pattern could stand for the table.
  to: `/news/${((index * 7919) % 100_003).toString(36)}/`,
}));

export default serveSite("redirects", "The last of 10,000 redirects", {
  files: {
    ".htaccess": moves.map(({ from, to }) => `Redirect 301 ${from} ${to}\n`).join(""),
    "about.txt": "About us\n",
  },
  // This does less than Redirect, which also minds case and matches paths below the one given.
  nginx: {
    http: `
      map_hash_max_size 32768;
      map_hash_bucket_size 256;
      map $uri $moved_to {
        ${moves.map(({ from, to }) => `${from} ${to};`).join("\n")}
      }`,
    server: "if ($moved_to) { return 301 $moved_to$is_args$args; }",
  },
  caddy: `
    map {path} {moved_to} {
      ${moves.map(({ from, to }) => `${from} ${to}`).join("\n")}
      default ""
    }
    @moved not vars {moved_to} ""
    route @moved {
      rewrite * {moved_to}
      redir * {uri} 301
    }`,
  timed: { target: moves[moves.length - 1].from, status: 301 },
  checked: [
    { target: `${moves[0].from}?page=2`, status: 301 },
    { target: "/archive/story-none.html", status: 404 },
    { target: "/about.txt", status: 200 },
  ],
});
