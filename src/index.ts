export * from "./browser.js";
export { convertPath } from "./disk/convert-path.js";
export { explain } from "./disk/explain-path.js";
export { migrate, type MigrateOptions, type MigrateResult } from "./migrate/migrate.js";
export type { MigrationReport } from "./migrate/report.js";
export type { Difference, VerifyResult } from "./verify/tally.js";
export { verifyServers, type VerifyServersOptions } from "./verify/verify-servers.js";
export { verify, type VerifyOptions } from "./verify/verify.js";
