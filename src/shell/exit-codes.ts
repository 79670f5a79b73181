export const EXIT = { success: 0, failure: 1, wrongUsage: 2, interrupted: 130 } as const;
