import { z } from 'zod';
import type { Provider } from '../provider.js';

export const azure: Provider<never> = { schema: z.never('is not available.'), sources: () => [] };
