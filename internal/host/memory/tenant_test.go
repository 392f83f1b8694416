package memory

import "testing"

func TestTheLargestTenantBearsAShortage(t *testing.T) {
	if !canMap {
		t.Skip("only mapped tables are counted")
	}
	const limit, table = 1 << 40, 8 << 20
	var tenants Tenants
	first, second := tenants.Add(0), tenants.Add(table/2)
	budget := NewTenantBudget(limit, first)
	if !first.Spared() || second.Spared() || budget.usageFor(0, forTables).Limit != limit {
		t.Error("the smaller tenant is not spared")
	}
	tables := NewAllocator(budget)
	Trim(tables, Make[byte](tables, table, 0))
	Zeros[byte](tables.Child(), table)
	if first.Spared() || !second.Spared() || budget.usageFor(0, forTables).Limit >= limit {
		t.Error("the tenant that has grown is still spared")
	}
	second.Leave()
	tables.Close()
	if first.size() != 0 || budget.usageFor(table, forTables).Limit != limit {
		t.Errorf("a lone tenant without tables holds %v, or lacks a part of the limit", first.size())
	}
}
