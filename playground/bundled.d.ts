/** The worker's script, which the build puts in. */
declare const WORKER_SOURCE: string;

declare module "*.htaccess" {
  const text: string;
  export default text;
}

declare module "*.conf" {
  const text: string;
  export default text;
}
