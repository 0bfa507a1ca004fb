import type { Host } from "../../flow/flow.js";
import type { Platform } from "../platform.js";
import type { Instruction, OutputFile, TargetContext } from "../target.js";

/** What a target says of the server that takes Apache's place. */
export interface NewServer {
  /** As people write it. */
  readonly title: string;
  /** The name of its package, its program and its unit, and of its folders in `/etc` and `/var/log`. */
  readonly name: string;
  /** The account that serves requests. */
  readonly user: (platform: Platform) => string;
  /** Whether it opens its config, certificates and logs as root. Otherwise its user does. */
  readonly startsAsRoot: boolean;
  /** Whether it reads password files for each request. */
  readonly readsPasswords: boolean;
  /** Checks the installed config. */
  readonly check: string;
  /** Certbot's plug-in for it, if there is one. */
  readonly certbotPlugin?: string | undefined;
}

/** A certificate and its chain, which both targets want in one file. */
export interface JoinedChain {
  readonly path: string;
  readonly parts: readonly string[];
}

/** All that the steps are made from. */
export interface Move {
  readonly server: NewServer;
  readonly user: string;
  readonly platform: Platform;
  readonly context: TargetContext;
  /** With the parts of large trees. Their paths are those that the new config names. */
  readonly hosts: readonly Host[];
  readonly chains: readonly JoinedChain[];
  /** The server's config, from the output folder. */
  readonly files: readonly string[];
}

/** A step of the switch. Both commands can be run twice, and `undo` also when `step` never was. */
export interface Change {
  readonly step: Instruction;
  readonly undo?: Instruction | undefined;
  /** A script in the output folder that the step uses. */
  readonly script?: OutputFile | undefined;
}

export const configFolderOf = ({ name }: NewServer): string => `/etc/${name}`;
export const logFolderOf = ({ name }: NewServer): string => `/var/log/${name}`;
/** It exists from the switch until the roll-back. */
export const backupOf = (server: NewServer): string => `${configFolderOf(server)}.before-a2n`;
