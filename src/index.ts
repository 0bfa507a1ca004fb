export * from "./browser.js";
export { convertPath } from "./commands/convert/convert-path.js";
export { explain } from "./commands/explain/explain-path.js";
export { migrate, type MigrateOptions, type MigrateResult } from "./commands/migrate/migrate.js";
export type { MigrationReport } from "./commands/migrate/reports/report.js";
export type { Difference, VerifyResult } from "./commands/verify/tally.js";
export { verifyServers, type VerifyServersOptions } from "./commands/verify/verify-servers.js";
export { verify, type VerifyOptions } from "./commands/verify/verify.js";
