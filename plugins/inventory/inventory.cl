// The days of an (s, S) inventory. Goods are counted in the loop, and turned into money once.
#define LONGEST_STINT 128

#if DEMAND_IS_TRUNCATED_NORMAL
#include "tirage/truncated_normal.cl"
typedef real amount;
#define amount_below(a, b) to_mask(a < b)
#define choose_amount choose
#else
#if TOO_MANY_TABLES
#include "tirage/poisson.cl"
#elif !DEMAND_IS_UNIFORM
#include "tirage/poisson_table.cl"
#endif
typedef integer amount;
#define amount_below integer_below
#define choose_amount choose_integer
#endif

INLINE void settle(const Params *p, Outputs *out, real demanded, real sold, real held, integer orders, real run_down) {
    real costs = p->holding_cost * held + p->order_cost * to_real(orders) + p->unit_cost * (sold - run_down);
    out->profit = (p->price * sold - costs) / (scalar)p->days;
    out->sold = sold;
    out->demanded = demanded;
}

void replicate(const Params *p, const Streams *s, Outputs *out) {
    amount full = p->order_up_to, stock = full, reorder_point = p->reorder_point;
    integer orders = 0;
    real all_demanded = 0, all_lost = 0, all_held = 0, all_served = 0;
    for (int first = 0; first < p->days; first += p->stint) {
        int days = min(p->days - first, p->stint);
        amount demanded = 0, lost = 0, held = 0, served = 0;
#if DEMAND_IS_TRUNCATED_NORMAL
        real demands[LONGEST_STINT];
        bool ahead = s->demand != s->order; // the layout single has one stream for both
        if (ahead) draw_truncated_normals_table(s->demand, p->law, demands, days);
#endif
        for (int day = 0; day < days; day++) {
#if DEMAND_IS_UNIFORM
            amount demand = uniform_integer(s->demand, 0, p->max_demand);
#elif DEMAND_IS_POISSON
            amount demand = draw_poisson_table(s->demand, p->law);
#elif TOO_MANY_TABLES
            amount demand = draw_poisson(s->demand, p->means[first + day]);
#elif DEMAND_IS_GAMMA_POISSON
            amount demand = draw_poisson_table(s->demand, table_at(p->laws, first + day));
#else
            amount demand = ahead ? demands[day] : draw_truncated_normal_table(s->demand, p->law);
#endif
            amount balance = stock - demand, left = balance > 0 ? balance : (amount)0;
            demanded += demand, lost += left - balance, held += left, served += demand < stock ? demand : stock;
            mask low = amount_below(left, reorder_point);
#if DEMAND_IS_UNIFORM
            mask arrives = chance_if(s->order, low, p->arrival_prob);
#else
            mask arrives = mask_and(low, chance(s->order, p->arrival_prob));
#endif
            orders += one_if(arrives);
            stock = choose_amount(arrives, full, left);
        }
        all_demanded += to_real(demanded), all_lost += to_real(lost), all_held += to_real(held);
        all_served += to_real(served);
    }
    // Counting what is lost is the quicker way, but in floats the difference would cancel.
    settle(p, out, all_demanded, sizeof(scalar) == 4 ? all_served : all_demanded - all_lost, all_held, orders, to_real(full - stock));
}

// In a sweep, four policies go through the same days together, so that each fills the time in
// which the others wait for their stock. This is replicate again, for amounts that are whole.
#if LANES > 1 && TIRAGE_SHARED_DRAWS && !TIRAGE_SINGLE && !DEMAND_IS_TRUNCATED_NORMAL && !TOO_MANY_TABLES
#define TIRAGE_TOGETHER 4
#define EACH_POLICY _Pragma("unroll") for (int k = 0; k < TIRAGE_TOGETHER; k++)

INLINE bool tirage_alike(const Params *a, const Params *b) {
#if DEMAND_IS_UNIFORM
    bool same_demand = a->max_demand == b->max_demand;
#elif DEMAND_IS_POISSON
    bool same_demand = a->law.id == b->law.id;
#else
    bool same_demand = a->laws.directory == b->laws.directory;
#endif
    return same_demand && a->days == b->days && a->stint == b->stint && a->arrival_prob == b->arrival_prob;
}

INLINE bool tirage_together(const Params *p, const Streams *s, Outputs *out) {
    integer stock[TIRAGE_TOGETHER], orders[TIRAGE_TOGETHER];
    real all_demanded = 0, all_sold[TIRAGE_TOGETHER], all_held[TIRAGE_TOGETHER];
    EACH_POLICY stock[k] = p[k].order_up_to, orders[k] = 0, all_sold[k] = 0, all_held[k] = 0;
    for (int first = 0, days; first < p->days; first += days) {
        // The draws of up to 32 days come first, so that the days' loop has no branch and no call.
        days = min(min(p->days - first, p->stint), 32 - first % 32);
        integer demands[32], demanded = 0, stocked[TIRAGE_TOGETHER], held[TIRAGE_TOGETHER];
#if DEMAND_IS_UNIFORM
        EACH_POLICY if (TIRAGE_SELDOM(!tirage_reserve_trials(s[k].order, p->arrival_prob, days))) return false;
        for (int day = 0; day < days; day++) demanded += demands[day] = uniform_integer(s->demand, 0, p->max_demand);
#else
        mask gets_through[32];
        for (int day = 0; day < days; day++) {
#if DEMAND_IS_POISSON
            demanded += demands[day] = draw_poisson_table(s->demand, p->law);
#else
            demanded += demands[day] = draw_poisson_table(s->demand, table_at(p->laws, first + day));
#endif
            gets_through[day] = chance(s->order, p->arrival_prob);
        }
#endif
        EACH_POLICY stocked[k] = 0, held[k] = 0;
        for (int day = 0; day < days; day++) {
            EACH_POLICY {
                integer left = integer_max(stock[k] - demands[day], 0);
                stocked[k] += stock[k], held[k] += left;
                mask low = integer_below(left, p[k].reorder_point);
#if DEMAND_IS_UNIFORM
                mask arrives = tirage_take_trial(s[k].order, low);
#else
                mask arrives = mask_and(low, gets_through[day]);
#endif
                orders[k] += one_if(arrives);
                stock[k] = choose_integer(arrives, p[k].order_up_to, left);
            }
        }
        all_demanded += to_real(demanded);
        EACH_POLICY all_sold[k] += to_real(stocked[k] - held[k]), all_held[k] += to_real(held[k]);
    }
    EACH_POLICY settle(&p[k], &out[k], all_demanded, all_sold[k], all_held[k], orders[k], to_real(p[k].order_up_to - stock[k]));
    return true;
}
#endif
