import { isInNetwork } from "../fold.js";
import type { Server } from "../server.js";
import type { Received } from "./request.js";

const EVERY_NETWORK = ["0.0.0.0/0", "::/0"];

/** Goes back through the header's addresses for as long as each comes from a trusted proxy. */
export function withClientAddress(request: Received, { clientAddressFrom: from }: Server): Received {
  if (!from) return request;
  const listed = request.headers.get(from.header.toLowerCase())?.split(",") ?? [];
  let { clientAddress } = request;
  for (const address of listed.map((entry) => entry.trim()).reverse()) {
    if (!isInNetwork(clientAddress, from.trusted) || !isInNetwork(address, EVERY_NETWORK)) break;
    clientAddress = address;
  }
  return { ...request, clientAddress };
}
