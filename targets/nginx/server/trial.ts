import { realPortOf, TRIAL_FOLDER, type TrialPort } from "../../../src/built-in.js";
import { $, block, directive, read, type Directive, type Node, type Word } from "../tree/tree.js";
import { WRITE_BELOW_PREFIX } from "./rehearsal.js";

const REAL_PORT = "a2n_real_port";
const NGINX = `sudo nginx -p ${TRIAL_FOLDER}/ -c nginx.conf -e error.log`;

export const TRIAL_COMMANDS: { start: string; stop: string } = { start: NGINX, stop: `${NGINX} -s stop` };

function withRealPort(word: Word): Word {
  if (typeof word === "string" || word.kind === "regex") return word;
  const pieces = word.pieces.map((piece) =>
    typeof piece === "object" && piece.variable === "server_port" ? $(REAL_PORT) : piece,
  );
  return { ...word, pieces };
}

function ownSettings(ports: readonly TrialPort[]): Node[] {
  const rows = ports.map((trial) => directive(String(trial.port), String(realPortOf(trial))));
  return [
    ...WRITE_BELOW_PREFIX,
    directive("port_in_redirect", "off"),
    block(["map", read("server_port"), read(REAL_PORT)], rows),
  ];
}

function moved(node: Directive, ports: readonly TrialPort[]): Node[] {
  const [name, first, ...rest] = node.words;
  if (name === "listen") {
    // An IPv6 twin has no port of its own.
    const trial = ports.find(({ socket }) => socket === first);
    return trial ? [directive(name, `${trial.address}:${trial.port}`, ...rest)] : [];
  }
  if (name === "error_log" || (name === "access_log" && first !== "off"))
    return [directive(name, name.replace("_", "."), ...rest)];
  return name === "worker_processes" ? [node, directive("pid", "nginx.pid")] : [node];
}

/** The same config on the trial's ports, writing only below its prefix. Rules and scripts still see the real port. */
export const forTrial = (nodes: readonly Node[], ports: readonly TrialPort[], isTable = false): Node[] =>
  nodes.flatMap((node): Node[] => {
    if (node.kind === "group") return [{ ...node, nodes: forTrial(node.nodes, ports, isTable) }];
    const own = { ...node, words: node.words.map(withRealPort) };
    if (!node.body) return isTable ? [own] : moved(own, ports);
    const [name] = node.words;
    const body = forTrial(node.body, ports, name === "map" || name === "geo" || name === "types");
    return [{ ...own, body: name === "http" ? [...body, ...ownSettings(ports)] : body }];
  });
