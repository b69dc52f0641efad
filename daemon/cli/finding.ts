/** One line of `hookd doctor`. */
export interface Finding {
  check: string;
  /** A `warning` costs speed or history. A `problem` costs verdicts, or needs the user. */
  status: 'ok' | 'warning' | 'problem';
  message: string;
  fix?: string;
}
