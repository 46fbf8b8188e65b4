// What outlasts a reload of this tab, and no more: the next user of a shared computer sees none of it.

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
