import { interpret } from "../../../src/flow/interpret/interpret.js";
import { memoryDisk, NOW, planSite, ROOT } from "../../flow/interpret/memory-site.js";

/** The status that the plan gives a request for the file `a.txt`, under this `.htaccess`. */
export function statusUnder(config: string): number {
  const request = {
    method: "GET",
    url: "http://example.com/a.txt",
    headers: {},
    clientAddress: "192.0.2.1",
    time: NOW,
  };
  return interpret(planSite({ ".htaccess": config }).flow, request, memoryDisk([`${ROOT}/a.txt`])).answer
    .status;
}
