// The days of an (s, S) inventory. Goods are counted in the loop, and turned into money once.
#define LONGEST_STINT 128

// With uniform demand only a day with an order takes a draw for it. Lanes would draw every day and mostly
// undo that, so they queue the outcomes of their next orders. Shared draws do the like by themselves.
#if DEMAND_IS_UNIFORM && LANES > 1 && !TIRAGE_SHARED_DRAWS
#define QUEUES_OUTCOMES 1
#else
#define QUEUES_OUTCOMES 0
#endif

#if DEMAND_IS_TRUNCATED_NORMAL
#include "tirage/truncated_normal.cl"
#define DEMANDS_AHEAD 1
typedef real amount;
#define amount_below(a, b) to_mask(a < b)
#define choose_amount choose
#else
#if TOO_MANY_TABLES
#include "tirage/poisson.cl"
#elif !DEMAND_IS_UNIFORM
#include "tirage/poisson_table.cl"
#endif
#define DEMANDS_AHEAD (TIRAGE_AVX2 && !QUEUES_OUTCOMES) // its registers hold only one generator
typedef integer amount;
#define amount_below integer_below
#define choose_amount choose_integer
#endif

INLINE amount draw_demand(const Params *p, Stream *s, int day) {
#if DEMAND_IS_UNIFORM
    return uniform_integer(s, 0, p->max_demand);
#elif DEMAND_IS_POISSON
    return draw_poisson_table(s, p->law);
#elif TOO_MANY_TABLES
    return draw_poisson(s, p->means[day]);
#elif DEMAND_IS_GAMMA_POISSON
    return draw_poisson_table(s, table_at(p->laws, day));
#else
    return draw_truncated_normal_table(s, p->law);
#endif
}

#if QUEUES_OUTCOMES
#define QUEUED_DAYS 20

typedef struct {
    word outcomes; // the next in the top bit
    integer count;
} Queue;

INLINE void fill_queue(Queue *q, Stream *s, scalar p, int least) {
    for (; any_lane(q->count < least) && !any_lane(q->count == 32); q->count += 1)
        q->outcomes |= as_word(chance(s, p)) << 31 >> as_word(q->count);
    while (any_lane_rarely(q->count < least)) { // the lanes have drifted apart
        mask has_room = integer_below(q->count, 32);
        q->outcomes |= as_word(chance_if(s, has_room, p)) << 31 >> as_word(q->count);
        q->count += one_if(has_room);
    }
}

INLINE mask take_outcome(Queue *q, mask ordering) {
    mask arrives = mask_and(ordering, as_integer(q->outcomes) >> 31);
    q->outcomes += q->outcomes & as_word(ordering);
    q->count -= one_if(ordering);
    return arrives;
}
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
#if QUEUES_OUTCOMES
    Queue queue = {0, 0};
#endif
    real all_demanded = 0, all_lost = 0, all_held = 0, all_served = 0;
    for (int first = 0; first < p->days; first += p->stint) {
        int days = min(p->days - first, p->stint);
        amount demanded = 0, lost = 0, held = 0, served = 0;
        bool ahead = DEMANDS_AHEAD && s->demand != s->order; // the layout single has one stream for both
        amount demands[LONGEST_STINT];
#if DEMAND_IS_TRUNCATED_NORMAL
        if (ahead) draw_truncated_normals_table(s->demand, p->law, demands, days);
#else
        for (int day = 0; ahead && day < days; day++) demands[day] = draw_demand(p, s->demand, first + day);
#endif
        for (int day = 0; day < days;) {
            int until = days;
#if QUEUES_OUTCOMES
            until = min(days, day + QUEUED_DAYS);
            fill_queue(&queue, s->order, p->arrival_prob, until - day);
#endif
            for (; day < until; day++) {
                amount demand = ahead ? demands[day] : draw_demand(p, s->demand, first + day);
                amount balance = stock - demand, left = balance > 0 ? balance : (amount)0;
                demanded += demand, lost += left - balance, held += left, served += demand < stock ? demand : stock;
                mask low = amount_below(left, reorder_point);
#if QUEUES_OUTCOMES
                mask arrives = take_outcome(&queue, low);
#elif DEMAND_IS_UNIFORM
                mask arrives = chance_if(s->order, low, p->arrival_prob);
#else
                mask arrives = mask_and(low, chance(s->order, p->arrival_prob));
#endif
                orders += one_if(arrives);
                stock = choose_amount(arrives, full, left);
            }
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

INLINE bool tirage_alike(const Params *a, const Params *b) {
#if DEMAND_IS_UNIFORM
    bool same_demand = a->max_demand == b->max_demand;
#elif DEMAND_IS_POISSON
    bool same_demand = a->law.id == b->law.id;
#else
    bool same_demand = a->laws.directory == b->laws.directory;
#endif
    return same_demand && b->stint == LONGEST_STINT && a->days == b->days && a->arrival_prob == b->arrival_prob;
}

// Stock is counted from the reorder point, so that its sign takes the place of a slow comparison.
typedef struct {
    integer empty, full, stock;
    word held, stocked; // this stint's sums, before and after the orders
    word orders;        // those that arrived; but with uniform demand, whether the next will, from the top bit down
} Policy;

// Goes through some days. It is a function of its own so that the compiler keeps all the policies in registers.
OUTLINE void trade(Policy *policies, const integer *demands, const mask *gets_through, int days, integer *demanded) {
    integer stock[TIRAGE_TOGETHER], sum = *demanded;
    word held[TIRAGE_TOGETHER], stocked[TIRAGE_TOGETHER], orders[TIRAGE_TOGETHER];
    EACH_POLICY stock[k] = policies[k].stock, held[k] = policies[k].held, stocked[k] = policies[k].stocked, orders[k] = policies[k].orders;
    for (int day = 0; day < days; day++) {
        sum += demands[day];
        EACH_POLICY {
            integer balance = stock[k] - demands[day], left = integer_max(balance, policies[k].empty);
#if DEMAND_IS_UNIFORM
            mask arrives = tirage_opaque((balance & as_integer(orders[k])) >> 31);
            orders[k] <<= as_word(balance) >> 31;
#else
            mask arrives = tirage_opaque((balance & gets_through[day]) >> 31);
            orders[k] -= as_word(arrives);
#endif
            stock[k] = choose_integer(arrives, policies[k].full, left);
            held[k] += as_word(left), stocked[k] += as_word(stock[k]);
        }
    }
    EACH_POLICY policies[k].stock = stock[k], policies[k].held = held[k], policies[k].stocked = stocked[k], policies[k].orders = orders[k];
    *demanded = sum;
}

// OpenCL's own functions for these take the lanes apart.
INLINE word lowest_bit_place(word bits) { return (as_word(TIRAGE_CONVERT(float, bits & -bits)) >> 23) - 127u; }
INLINE word count_bits(word bits) {
    bits -= bits >> 1 & 0x55555555u;
    bits = (bits & 0x33333333u) + (bits >> 2 & 0x33333333u);
    return ((bits + (bits >> 4)) & 0x0f0f0f0fu) * 0x01010101u >> 24;
}

INLINE bool tirage_together(const Params *p, const Streams *s, Outputs *out) {
    Policy policies[TIRAGE_TOGETHER];
    word placed[TIRAGE_TOGETHER], arrived[TIRAGE_TOGETHER];
    real all_demanded = 0, all_bought[TIRAGE_TOGETHER], all_held[TIRAGE_TOGETHER];
    EACH_POLICY {
        int empty = p[k].reorder_point ? -p[k].reorder_point : INT_MAX / LONGEST_STINT; // no demand is larger
        policies[k].empty = empty, policies[k].stock = policies[k].full = empty + p[k].order_up_to, policies[k].orders = 0;
        placed[k] = arrived[k] = 0, all_bought[k] = all_held[k] = 0;
    }
    for (int first = 0; first < p->days; first += LONGEST_STINT) {
        int days = min(p->days - first, LONGEST_STINT);
        integer drawn[LONGEST_STINT], demanded = 0;
        EACH_POLICY policies[k].held = policies[k].stocked = 0;
#if DEMAND_IS_UNIFORM
        const integer *demands = tirage_recall_integers(s->demand, TIRAGE_KEY_SPAN | p->max_demand, days);
        if (TIRAGE_SELDOM(!demands)) {
            for (int day = 0; day < days; day++) drawn[day] = draw_demand(p, s->demand, first + day);
            demands = drawn;
        }
        // A word holds the outcomes of 31 orders, and then a 1 whose place counts those that were placed.
        for (int day = 0; day < days; day += 31) {
            word furthest = 0, outcomes[TIRAGE_TOGETHER];
            EACH_POLICY furthest = placed[k] > furthest ? placed[k] : furthest;
            if (TIRAGE_SELDOM(!tirage_ready_trials(s->order, p->arrival_prob, furthest, first + day))) return false;
            EACH_POLICY policies[k].orders = outcomes[k] = tirage_outcomes(s->order, placed[k], first + day) | 1u;
            trade(policies, demands + day, 0, min(days - day, 31), &demanded);
            EACH_POLICY {
                word count = lowest_bit_place(policies[k].orders);
                placed[k] += count, arrived[k] += count_bits(outcomes[k] & ~((word)UINT_MAX >> count));
            }
        }
#else
        mask gets_through[LONGEST_STINT];
        for (int day = 0; day < days; day++) {
            drawn[day] = draw_demand(p, s->demand, first + day);
            gets_through[day] = chance(s->order, p->arrival_prob);
        }
        trade(policies, drawn, gets_through, days, &demanded);
        EACH_POLICY arrived[k] = policies[k].orders;
#endif
        all_demanded += to_real(demanded);
        EACH_POLICY {
            all_bought[k] += to_real(as_integer(policies[k].stocked - policies[k].held));
            all_held[k] += to_real(as_integer(policies[k].held - (uint)days * as_word(policies[k].empty)));
        }
    }
    EACH_POLICY {
        real run_down = to_real(policies[k].full - policies[k].stock);
        settle(&p[k], &out[k], all_demanded, all_bought[k] + run_down, all_held[k], as_integer(arrived[k]), run_down);
    }
    return true;
}
#endif
