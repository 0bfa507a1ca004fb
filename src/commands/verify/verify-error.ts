/** The comparison could not be made as it was asked for. The message says what to do. */
export class VerifyError extends Error {}
