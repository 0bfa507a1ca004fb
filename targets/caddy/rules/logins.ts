import {
  foldTest,
  hasFact,
  isAlways,
  isNever,
  not,
  readByHost,
  text,
  transformCondition,
  type Action,
  type Condition,
  type Part,
} from "../../../src/built-in.js";
import type { Builder, Scope } from "../tree/builder.js";
import { buildConditional } from "./conditions.js";
import { caddyDiagnostics } from "../diagnostics.js";
import { OWN_FACTS } from "./native-terms.js";
import { needsSigns } from "../tree/print.js";
import { at, block, directive, value, type Node } from "../tree/tree.js";
import { setVariable } from "./values.js";

type Login = Action & { kind: "authenticate" };

/** Other hashes would load, and then refuse the right password. */
const BCRYPT = /^\$2[aby]\$\d\d\$[\w./]{53}$/;

function usersOf(builder: Builder, { userFile }: Login): [string, string][] {
  const { readFile, report } = builder.context;
  const content = readFile(userFile);
  const users = new Map<string, string>();
  for (const line of content?.split(/\r?\n/) ?? []) {
    const [name = "", hash = ""] = line.trim().split(":");
    if (name && !name.startsWith("#") && !users.has(name)) users.set(name, hash);
  }
  const others = [...users].filter(([, hash]) => !BCRYPT.test(hash)).map(([name]) => name);
  const unusable = caddyDiagnostics["caddy-passwords-unusable"];
  if (content === undefined)
    report(
      unusable(builder.span, userFile, `Caddy needs the users' hashes, but ${userFile} cannot be read here.`),
    );
  else if (others.length > 0)
    report(
      unusable(
        builder.span,
        userFile,
        `${others.length} of the users in ${userFile} have no bcrypt password.`,
      ),
    );
  else report(caddyDiagnostics["caddy-passwords-copied"](builder.span, userFile));
  return [...users].filter(([, hash]) => BCRYPT.test(hash));
}

/** Caddy 2.8 renamed it. Later versions warn of the old name, and earlier ones do not know the new. */
const loginDirective = ({ context }: Builder): string =>
  Number(context.options.caddyVersion?.split(".")[1]) >= 8 ? "basic_auth" : "basicauth";

export function buildLogin(builder: Builder, login: Login, scope: Scope): Node[] {
  const isUser = (part: Part): boolean => part.kind === "variable" && part.name === OWN_FACTS.user;
  const acceptsOf = (name: string): Condition =>
    transformCondition(login.accepts, {
      part: (part) => (isUser(part) ? text(name) : undefined),
      test: foldTest,
    });
  const users = usersOf(builder, login).filter(([name]) => name !== "import" && !isNever(acceptsOf(name)));
  const challenge = [
    directive("header", "WWW-Authenticate", value(`Basic realm="${login.realm.replaceAll('"', "'")}"`)),
    directive("error", "401"),
  ];
  if (users.length === 0) return challenge;
  // `basicauth` reads no placeholders, so there is nothing to spell such signs with.
  const realm = needsSigns(login.realm) ? login.realm.replace(/[{}\\]/g, "") : login.realm;
  if (realm !== login.realm) builder.leaveOut("show a brace or backslash in this login prompt's name");
  const check = block(
    [loginDirective(builder), "bcrypt", realm],
    users.map(([name, hash]) => directive(value(name), hash)),
  );
  const isDecided = users.every(([name]) => isAlways(acceptsOf(name)));
  const readsUser = hasFact(
    readByHost({
      ...builder.host,
      steps: builder.host.steps.filter(({ actions }) => actions[0]?.kind !== "authenticate"),
    }),
    "user",
  );
  if (isDecided && !readsUser) return [check];
  const remember = setVariable(builder.variableName(OWN_FACTS.user), [at("http.auth.user.id")]);
  return [
    check,
    remember,
    ...(isDecided
      ? []
      : buildConditional(builder, not(login.accepts), [], () => challenge, scope, "unwanted")),
  ];
}
