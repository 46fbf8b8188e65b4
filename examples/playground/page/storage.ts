// What outlasts a reload of this tab, and goes when that is closed.

export function recall<T>(name: string): T | null {
  try {
    return JSON.parse(sessionStorage.getItem(`kapsi-${name}`) ?? "null");
  } catch {
    return null;
  }
}

/** Says whether the browser has taken it. */
export function remember(name: string, value: unknown): boolean {
  try {
    sessionStorage.setItem(`kapsi-${name}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
