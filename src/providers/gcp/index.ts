import { z } from 'zod';
import type { Provider } from '../provider.js';

export const gcp: Provider<never> = { schema: z.never('is not available.'), sources: () => [] };
