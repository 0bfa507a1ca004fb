import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Each logs its call, and fails when that starts with `$FAIL`. `$M` is the machine's folder. */
const PROGRAMS = {
  sudo: 'exec "$@"',
  systemctl: `verb=$1 now=; shift
    for unit; do
      case $unit in --now) now=1 ;; esac
      case $unit in -*) continue ;; esac
      case $verb$now in
        start | restart | reload-or-restart | enable1) [ "$unit" = "$CRASHES" ] || touch "$M/active/$unit" ;;
        stop | disable1) rm -f "$M/active/$unit" ;;
        is-active | reload) [ -e "$M/active/$unit" ] || exit 3 ;;
      esac
      case $verb in enable) touch "$M/enabled/$unit" ;; disable) rm -f "$M/enabled/$unit" ;; esac
    done`,
  // Another user can read only what setfacl opened, and reach every socket.
  runuser: `shift 3
    case "$1 $2" in "test -w" | "test -x") exit 0 ;; "test -r") exec grep -qxF "$(realpath -m "$3")" "$M/opened" ;; esac
    exec "$@"`,
  setfacl: `verb=$1; shift 2
    for path; do
      path=$(realpath -m "$path")
      grep -vxF "$path" "$M/opened" >"$M/rest"
      [ "$verb" = -x ] || printf '%s\\n' "$path" >>"$M/rest"
      mv "$M/rest" "$M/opened"
    done`,
  id: '[ "$1" = -u ] && echo 1000 || cat "$M/groups"',
  gpasswd: 'if [ "$1" = -a ]; then echo "$3"; fi >"$M/groups"',
  install: `for word; do
      shift
      case $last$word in -[og]*) ;; *) set -- "$@" "$word" ;; esac
      case $word in -[og]) last=$word ;; *) last= ;; esac
    done
    PATH=/usr/bin:/bin exec install "$@"`,
  find: `printf '%s\\0' "$2"`,
  logrotate: 'echo "considering log $ROTATED"',
  ...Object.fromEntries(
    "apt-get dpkg dnf rpm nginx caddy php-fpm php-fpm8.2 sleep".split(" ").map((name) => [name, ""]),
  ),
};

/** Turns `root` into a machine on which the scripts in `out` can run: their paths move into it, and so do their services. */
export function standInMachine(root, out, apache = "apache2") {
  const write = (path, content, mode = 0o644) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content, { mode });
  };
  const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : undefined);
  for (const path of ["calls", "opened", "groups", `active/${apache}`, `enabled/${apache}`]) write(path, "");
  for (const [name, body] of Object.entries(PROGRAMS)) {
    const head = `printf '%s\\n' "${name} $*" >>"$M/calls"\ncase "${name} $*" in "$FAIL"*) exit 1 ;; esac`;
    write(`bin/${name}`, `#!/bin/sh\n${head}\n${body}\n`, 0o755);
  }
  for (const name of readdirSync(out).filter((one) => one.endsWith(".sh"))) {
    const script = readFileSync(join(out, name), "utf8");
    const moved = script.replace(/(?<![\w./-])\/(?:etc|var|run|srv|usr\/local)\//g, (path) => root + path);
    writeFileSync(join(out, name), moved);
  }
  return {
    read,
    write,
    units: (state) => readdirSync(join(root, state)).sort(),
    run(script, env = {}) {
      const { status, stderr } = spawnSync(join(out, script), {
        cwd: root,
        encoding: "utf8",
        env: { PATH: `${root}/bin:/usr/bin:/bin`, M: root, FAIL: "nothing", ...env },
      });
      return { status, stderr };
    },
  };
}
