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

// In a sweep, six policies go through the same days together, so that each fills the time in
// which the others wait for their stock. This is replicate again, for amounts that are whole.
#if LANES > 1 && TIRAGE_SHARED_DRAWS && !TIRAGE_SINGLE && !DEMAND_IS_TRUNCATED_NORMAL && !TOO_MANY_TABLES
#define TIRAGE_TOGETHER 6
#define EACH_POLICY _Pragma("unroll") for (int k = 0; k < TIRAGE_TOGETHER; k++)

// Stock is counted from EMPTY, so that one sum of what is left at each order also counts the
// orders, in its top bits. The goods of a stint must fit beneath them.
#define EMPTY (1 << 24)

INLINE bool tirage_alike(const Params *a, const Params *b) {
#if DEMAND_IS_UNIFORM
    bool same_demand = a->max_demand == b->max_demand;
#elif DEMAND_IS_POISSON
    bool same_demand = a->law.id == b->law.id;
#else
    bool same_demand = a->laws.directory == b->laws.directory;
#endif
    bool fits = b->stint == LONGEST_STINT && b->order_up_to < EMPTY / LONGEST_STINT;
    return same_demand && fits && a->days == b->days && a->arrival_prob == b->arrival_prob;
}

typedef struct {
    integer stock;
    word held, at_orders; // in this stint
} Policy;

INLINE integer sell(Policy *policy, integer demand) {
    integer left = integer_max(policy->stock - demand, EMPTY);
    policy->held += as_word(left);
    return left;
}

INLINE void restock(Policy *policy, const Params *p, integer left, mask arrives) {
    policy->at_orders = arrives ? policy->at_orders + as_word(left) : policy->at_orders;
    policy->stock = arrives ? EMPTY + p->order_up_to : left;
}

// The place of a word's only bit, or 32 if it has none.
INLINE word place_of(word bit) { return bit != 0u ? (as_word(TIRAGE_CONVERT(float, bit)) >> 23) - 127u : 32u; }

INLINE bool tirage_together(const Params *p, const Streams *s, Outputs *out) {
    Policy policies[TIRAGE_TOGETHER];
    integer orders[TIRAGE_TOGETHER];
    word trials[TIRAGE_TOGETHER];
    real all_demanded = 0, all_bought[TIRAGE_TOGETHER], all_held[TIRAGE_TOGETHER];
    EACH_POLICY policies[k].stock = EMPTY + p[k].order_up_to, orders[k] = 0, trials[k] = 0, all_bought[k] = 0, all_held[k] = 0;
    for (int first = 0; first < p->days; first += LONGEST_STINT) {
        // The draws come first, so that the days' loop has no branch and no call.
        int days = min(p->days - first, LONGEST_STINT);
        integer demands[LONGEST_STINT], demanded = 0;
#if DEMAND_IS_UNIFORM
        for (int day = 0; day < days; day++) demanded += demands[day] = uniform_integer(s->demand, 0, p->max_demand);
        EACH_POLICY policies[k].held = policies[k].at_orders = 0;
        for (int day = 0; day < days;) {
            word furthest = 0, outcomes[TIRAGE_TOGETHER], next[TIRAGE_TOGETHER]; // the next trial's bit among the outcomes
            EACH_POLICY furthest = trials[k] > furthest ? trials[k] : furthest;
            if (TIRAGE_SELDOM(!tirage_ready_trials(s->order, p->arrival_prob, furthest, first + day))) return false;
            EACH_POLICY outcomes[k] = tirage_outcomes(s->order, trials[k], first + day), next[k] = 1;
            for (int end = min(day + 32, days); day < end; day++) {
                EACH_POLICY {
                    integer left = sell(&policies[k], demands[day]);
                    mask low = left < EMPTY + p[k].reorder_point;
                    restock(&policies[k], &p[k], left, low & ((outcomes[k] & next[k]) != 0u));
                    next[k] = low ? next[k] + as_word(tirage_opaque(as_integer(next[k]))) : next[k]; // a shift would take three steps
                }
            }
            EACH_POLICY trials[k] += place_of(next[k]);
        }
#else
        mask gets_through[LONGEST_STINT];
        for (int day = 0; day < days; day++) {
#if DEMAND_IS_POISSON
            demanded += demands[day] = draw_poisson_table(s->demand, p->law);
#else
            demanded += demands[day] = draw_poisson_table(s->demand, table_at(p->laws, first + day));
#endif
            gets_through[day] = chance(s->order, p->arrival_prob);
        }
        EACH_POLICY policies[k].held = policies[k].at_orders = 0;
        for (int day = 0; day < days; day++) {
            EACH_POLICY {
                integer left = sell(&policies[k], demands[day]);
                restock(&policies[k], &p[k], left, (left < EMPTY + p[k].reorder_point) & gets_through[day]);
            }
        }
#endif
        all_demanded += to_real(demanded);
        EACH_POLICY {
            integer arrived = as_integer(policies[k].at_orders / EMPTY);
            orders[k] += arrived;
            all_bought[k] += to_real(arrived * p[k].order_up_to - as_integer(policies[k].at_orders % EMPTY));
            all_held[k] += to_real(as_integer(policies[k].held % EMPTY));
        }
    }
    EACH_POLICY {
        real run_down = to_real(EMPTY + p[k].order_up_to - policies[k].stock);
        settle(&p[k], &out[k], all_demanded, all_bought[k] + run_down, all_held[k], orders[k], run_down);
    }
    return true;
}
#endif
