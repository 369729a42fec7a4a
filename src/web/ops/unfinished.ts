import { useEffect, useRef } from 'react';
import { notifyFailure } from '../kit/queries.js';

/** The browser asks before it closes or reloads the page during `work`, whichever screen is open by then. */
export async function keepingPageOpen<T>(work: () => Promise<T>): Promise<T> {
  const ask = (event: Event): void => event.preventDefault();
  addEventListener('beforeunload', ask);
  try {
    return await work();
  } finally {
    removeEventListener('beforeunload', ask);
  }
}

/** For a component that shows its own failures: one that comes after the component has gone is shown all the same. */
export function useLateFailure(): (error: Error) => void {
  const present = useRef(true);
  useEffect(() => {
    present.current = true;
    return () => void (present.current = false);
  }, []);
  return (error) => void (present.current || notifyFailure(error));
}
