// A vendor of your own, through the library. The vendor and its invoices are made up.
import { createMonthReport } from 'spendsheet';

const INVOICES = {
  '2024-07': { traffic: '410.25', credit: '0', total: '410.25' },
  '2024-08': { traffic: '498.60', credit: '-50', total: '448.60' },
};

/** @type {import('spendsheet').CustomProvider} */
const cdn = {
  name: 'Example CDN',
  async pull(month) {
    const invoice = INVOICES[month];
    if (!invoice) throw new Error(`there is no invoice for ${month}`);
    const line = { accountId: 'web', service: 'Traffic', category: 'Networking', currency: 'USD' };
    return {
      lines: [
        { ...line, amount: invoice.traffic },
        { ...line, amount: invoice.credit, charge: 'credit' },
      ],
      totals: [{ amount: invoice.total, currency: 'USD' }],
      settled: true,
    };
  },
};

const report = await createMonthReport({ month: '2024-08', providers: [cdn] });

process.stdout.write(report.toCsv());
for (const { source, state } of report.reconciliation) console.error(`${source}: ${state}`);
