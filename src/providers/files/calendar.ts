import { unique } from '../../model/collections.js';
import { RunError } from '../../model/errors.js';
import { addMonths, lastDay, type Month } from '../../model/month.js';
import { dateOrder, isYearLast, possibleDays, readTime } from './cells/dates.js';
import { cleanText } from './cells/text.js';
import { setInEntry } from './entry.js';
import type { Field } from './formats/format.js';
import type { Cells, Origin } from './rows.js';
import type { Plan } from './sql/plan.js';

const monthOfDay = (day: string) => day.slice(0, 7) as Month;

/** Gives a function that dates a group. The table's dates together settle how each is read. */
export function calendarOf(
  all: readonly Cells[],
  { format, keys }: Plan,
  { hints, facts, firstDays = [] }: Origin,
) {
  const texts = (field: Field) => unique(all.map((cells) => cells.text(field)).filter(Boolean));
  const [periods, starts] = [texts('period'), texts('start')];
  const order =
    hints.dates ??
    dateOrder({
      dates: [...starts, facts?.period ?? ''],
      firstDays: [...periods, ...firstDays],
      usual: format.dates,
    });
  const known = new Map<string, string[]>();
  const daysOf = (text: string) => {
    const days = known.get(text) ?? possibleDays(text, order);
    known.set(text, days);
    return days;
  };
  const clearDay = (text: string) => (daysOf(text).length === 1 ? daysOf(text)[0] : undefined);
  const monthsOf = (text: string, field: Field) =>
    unique(
      daysOf(text).map((day) => (field === 'period' ? periodMonth(day, text) : monthOfDay(day))),
    );
  const swapped = swappedDates(periods, starts, clearDay);

  function monthOf(cells: Cells): Month {
    const byDay = !cells.text('period') && (format.monthFromDay ?? !keys.has('period'));
    const field = byDay ? 'start' : 'period';
    if (format.titleFacts) return titleMonth(daysOf(facts?.period ?? ''));
    const [month, other] = monthsOf(cells.text(field), field);
    if (!month) throw cells.fault(field, 'which is not a date. Write it as 2024-08-31.');
    if (other) {
      throw cells.fault(
        field,
        `which could be in ${month} or ${other}. Write dates as 2024-08-31, or ${setInEntry('dates: day-first')} (or month-first).`,
      );
    }
    if (swapped.has(cells.text(field))) {
      throw cells.fault(
        field,
        'but the other dates show that a spreadsheet has swapped its day and month. Use the file as it was downloaded.',
      );
    }
    return month;
  }

  const months = new Map<string, Month>();
  return (cells: Cells) => {
    const day = clearDay(cells.text('start'));
    const dates = `${cells.text('period')}\n${cells.text('start')}`;
    const month = months.get(dates) ?? monthOf(cells);
    months.set(dates, month);
    return { month, day, reach: day ?? clearDay(cleanText(cells.raw.latest)) };
  };
}

/** A period that starts late on a month's last day is the next month's, seen from another time zone. */
function periodMonth(day: string, text: string): Month {
  const month = monthOfDay(day);
  return day === lastDay(month) && readTime(text) >= 10 * 60 ? addMonths(month, 1) : month;
}

function titleMonth(days: readonly string[]): Month {
  const [month, other] = unique(days.map(monthOfDay));
  if (month && !other) return month;
  throw new RunError(
    'it has no clear "Invoice date" above its header, so its month is unknown. Download it again, and keep its first rows.',
  );
}

/**
 * A spreadsheet set to the other order converts the dates that it can (09/03 becomes 9 March) and
 * leaves the rest (09/21) as text. The converted ones give themselves away by fitting the rest only
 * when swapped back.
 */
function swappedDates(
  periods: readonly string[],
  starts: readonly string[],
  dayOf: (text: string) => string | undefined,
): Set<string> {
  const monthsOf = (texts: readonly string[]) =>
    new Set(texts.map((text) => dayOf(text)?.slice(0, 7)));
  const swappedMonth = (text: string) => dayOf(text)?.replace(/-\d\d-/, '-');
  const misfits = (texts: readonly string[], months: ReadonlySet<string | undefined>) =>
    texts.filter(
      (text) =>
        dayOf(text) && !months.has(dayOf(text)?.slice(0, 7)) && months.has(swappedMonth(text)),
    );

  const converted = starts.filter((text) => !isYearLast(text));
  const left = starts.filter(isYearLast);
  const isSplit =
    left.every((text) => Number(dayOf(text)?.slice(8)) > 12) &&
    converted.every((text) => monthsOf(left).has(swappedMonth(text)));
  // A billing period starts on the 1st, which swaps to an early day of January.
  const inJanuary = periods.filter((text) => /-01-(0[2-9]|1[0-2])$/.test(dayOf(text) ?? ''));
  return new Set([
    ...(isSplit ? misfits(converted, monthsOf(left)) : []),
    ...(starts.length > 0
      ? inJanuary.filter((text) => monthsOf(starts).has(swappedMonth(text)) && left.length > 0)
      : inJanuary),
  ]);
}
