// The days of an (s, S) inventory. Goods are counted in the loop, and turned into money once.
#if DEMAND_IS_TRUNCATED_NORMAL
#include "tirage/truncated_normal.cl"
typedef real amount;
#define choose_amount choose
#else
#if TOO_MANY_TABLES
#include "tirage/poisson.cl"
#elif !DEMAND_IS_UNIFORM
#include "tirage/poisson_table.cl"
#endif
typedef integer amount;
#define choose_amount(m, yes, no) ((m) ? (yes) : (no))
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

void replicate(const Params *p, const Streams *s, Outputs *out) {
    amount full = p->order_up_to, stock = full, reorder_point = p->reorder_point;
    integer orders = 0;
    real all_demanded = 0, all_lost = 0, all_held = 0;
    for (int day = 0; day < p->days;) {
        amount demanded = 0, lost = 0, held = 0;
        for (int end = day + min(p->days - day, p->safe_days); day < end; day++) {
            amount demand = draw_demand(p, s->demand, day);
            amount balance = stock - demand, left = balance > 0 ? balance : (amount)0;
            demanded += demand, lost += left - balance, held += left;
            mask low = to_mask(left < reorder_point);
#if DEMAND_IS_UNIFORM
            mask arrives = chance_if(s->order, low, p->arrival_prob);
#else
            mask arrives = chance(s->order, p->arrival_prob);
            arrives = arrives && low;
#endif
            orders = arrives ? orders + 1 : orders;
            stock = choose_amount(arrives, full, left);
        }
        all_demanded += to_real(demanded), all_lost += to_real(lost), all_held += to_real(held);
    }
    real sold = all_demanded - all_lost, bought = sold - to_real(full - stock);
    real costs = p->holding_cost * all_held + p->order_cost * to_real(orders) + p->unit_cost * bought;
    out->profit = (p->price * sold - costs) / (scalar)p->days;
    out->sold = sold;
    out->demanded = all_demanded;
}
